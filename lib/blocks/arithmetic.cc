// SPDX-License-Identifier: GPL-3.0-or-later
#include "operator_block.h"

#include <gnuradio/ifc/adder.h>
#include <gnuradio/ifc/multiplier.h>

namespace gr::ifc {

adder::sptr
adder::make(int num_inputs, const std::string& method, std::optional<double> threshold)
{
    return make_operator<adder>(
        "ifc_adder", [=] { return kernel::make_sum(num_inputs); }, method, threshold);
}

multiplier::sptr multiplier::make(const std::string& method,
                                  std::optional<double> threshold)
{
    return make_operator<multiplier>(
        "ifc_multiplier", kernel::make_product, method, threshold);
}

} // namespace gr::ifc
