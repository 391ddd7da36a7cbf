// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/reading.h>

#include <cmath>
#include <stdexcept>

namespace gr::ifc::kernel {

reading reading::for_operator(const std::string& name)
{
    if (name == "hold") {
        return { method::hold };
    }
    if (name == "paper") {
        return { method::paper };
    }
    throw std::invalid_argument(R"(method must be "hold" or "paper", not ")" + name +
                                '"');
}

reading reading::for_reconstructor(const std::string& name,
                                   std::optional<double> bandwidth)
{
    if (bandwidth) {
        require_positive("bandwidth", *bandwidth);
    }
    return for_operator(name);
}

train_params reading::model(const train_params& params, const context& where) const
{
    train_params model = params.in_periods();
    if (kind != method::paper || model.leak == 0) {
        return model;
    }
    const double product = params.leak * params.threshold;
    if (product >= 1) {
        where.report(severity::error,
                     "paper",
                     R"(method "paper" needs leak * threshold < 1, not )" +
                         show(product) +
                         R"(, or there is no reference train; lower one or use "hold")");
        return model;
    }
    model.threshold = -std::log1p(-product) / model.leak;
    model.leak = 0;
    return model;
}

} // namespace gr::ifc::kernel
