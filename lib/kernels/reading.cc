// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/reading.h>

#include <cmath>
#include <stdexcept>

namespace gr::ifc::kernel {

namespace {

//! The methods that both operators and reconstructors have.
std::optional<reading> common_method(const std::string& name)
{
    for (const auto& [known, kind] : { std::pair("hold", method::hold),
                                       std::pair("smooth", method::smooth),
                                       std::pair("paper", method::paper) }) {
        if (name == known) {
            return reading{ kind };
        }
    }
    return std::nullopt;
}

} // namespace

reading reading::for_operator(const std::string& name)
{
    if (const std::optional<reading> how = common_method(name)) {
        return *how;
    }
    throw std::invalid_argument(
        R"(method must be "hold", "smooth" or "paper", not ")" + name + '"' +
        (name == "bandlimited" ? ", which is for reconstruction only" : ""));
}

reading reading::for_reconstructor(const std::string& name,
                                   std::optional<double> bandwidth)
{
    if (bandwidth) {
        require_positive("bandwidth", *bandwidth);
    }
    if (const std::optional<reading> how = common_method(name)) {
        return *how;
    }
    if (name != "bandlimited") {
        throw std::invalid_argument(
            R"(method must be "hold", "smooth", "bandlimited" or "paper", not ")" + name +
            '"');
    }
    if (!bandwidth) {
        throw std::invalid_argument(
            R"(bandwidth must be given, in Hz, for method "bandlimited")");
    }
    return { method::bandlimited, *bandwidth };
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
