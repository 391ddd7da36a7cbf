// SPDX-License-Identifier: GPL-3.0-or-later
#include "operator_block.h"

#include <gnuradio/ifc/fir.h>
#include <gnuradio/ifc/kernel/filters.h>
#include <gnuradio/ifc/one_pole.h>
#include <gnuradio/ifc/weighted_adder.h>

namespace gr::ifc {

weighted_adder::sptr weighted_adder::make(const std::vector<double>& weights,
                                          const std::string& method,
                                          std::optional<double> threshold)
{
    return make_operator<weighted_adder>(
        "ifc_weighted_adder",
        [=] { return kernel::make_weighted_sum(weights); },
        method,
        threshold);
}

fir::sptr fir::make(const std::vector<double>& taps,
                    double spacing,
                    const std::string& method,
                    std::optional<double> threshold,
                    int decimation)
{
    return make_operator<fir>(
        "ifc_fir",
        [=] { return kernel::make_decimating_fir(taps, spacing, decimation); },
        method,
        threshold);
}

one_pole::sptr
one_pole::make(double cutoff, const std::string& method, std::optional<double> threshold)
{
    return make_operator<one_pole>(
        "ifc_one_pole", [=] { return kernel::make_one_pole(cutoff); }, method, threshold);
}

} // namespace gr::ifc
