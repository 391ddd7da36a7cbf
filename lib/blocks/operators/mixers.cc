// SPDX-License-Identifier: GPL-3.0-or-later
#include "operator_block.h"

#include <gnuradio/ifc/complex_multiplier.h>
#include <gnuradio/ifc/kernel/mixing.h>
#include <gnuradio/ifc/kernel/unary.h>
#include <gnuradio/ifc/magnitude.h>
#include <gnuradio/ifc/magnitude_squared.h>
#include <gnuradio/ifc/phase.h>

namespace gr::ifc {

complex_multiplier::sptr complex_multiplier::make(bool conjugate,
                                                  const std::string& method,
                                                  std::optional<double> threshold)
{
    return make_operator<complex_multiplier>(
        "ifc_complex_multiplier",
        [=] { return kernel::make_complex_product(conjugate); },
        method,
        threshold);
}

magnitude_squared::sptr magnitude_squared::make(const std::string& method,
                                                std::optional<double> threshold)
{
    return make_operator<magnitude_squared>(
        "ifc_magnitude_squared", kernel::make_magnitude_squared, method, threshold);
}

magnitude::sptr magnitude::make(const std::string& method,
                                std::optional<double> threshold)
{
    return make_operator<magnitude>(
        "ifc_magnitude", kernel::make_magnitude, method, threshold);
}

phase::sptr phase::make(const std::string& method, std::optional<double> threshold)
{
    return make_operator<phase>(
        "ifc_phase", [] { return kernel::make_phase(); }, method, threshold);
}

} // namespace gr::ifc
