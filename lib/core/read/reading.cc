// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/reading.h>

#include "consistent_reader.h"
#include "exact_reader.h"
#include "hold_reader.h"
#include "read/bandlimited/bandlimited_reader.h"
#include "smooth_reader.h"

#include <cmath>
#include <stdexcept>

namespace gr::ifc::kernel {

namespace {

template <class Reader>
std::unique_ptr<reader> new_reader(reading how, const context& where, double start)
{
    return std::make_unique<Reader>(how, where, start);
}

const method_row& row_named(const std::string& name, bool for_operator)
{
    std::vector<std::string> offered;
    std::string remark;
    for (const method_row& row : methods()) {
        if (for_operator && row.needs_bandwidth) {
            remark = name == row.name ? ", which is for reconstruction only" : remark;
        } else if (name == row.name) {
            return row;
        } else {
            offered.push_back('"' + std::string(row.name) + '"');
        }
    }
    std::string list = offered.front();
    for (size_t i = 1; i < offered.size(); i++) {
        list += (i + 1 < offered.size() ? ", " : " or ") + offered[i];
    }
    throw std::invalid_argument("method must be " + list + ", not \"" + name + '"' +
                                remark);
}

} // namespace

const std::vector<method_row>& methods()
{
    // clang-format off
    static const std::vector<method_row> all = {
        { "auto", method::automatic, new_reader<exact_reader>, false, "Auto",
          "is Exact for a steady train, and Hold for a sparse one" },
        { "exact", method::exact, new_reader<exact_reader>, false, "Exact",
          "solves for the held samples that made the pulses" },
        { "hold", method::hold, new_reader<hold_reader>, false, "Hold",
          "reads each interval as the constant that would have made it" },
        { "smooth", method::smooth, new_reader<smooth_reader>, false, "Smooth",
          "shapes each interval by its neighbours, which removes most of the error at "
          "zero crossings" },
        { "bandlimited", method::bandlimited, new_reader<bandlimited_reader>, true,
          "Band-limited",
          "finds the signal below the bandwidth that fits the pulses best, and is up to "
          "72 / bandwidth late" },
        { "paper", method::paper, new_reader<hold_reader>, false, "Paper",
          "is the published rule, which equals Hold where there is no leak" },
        { "consistent", method::consistent, new_reader<consistent_reader>, false,
          "Consistent",
          "finds the likeliest signal that would have made just these pulses, which suits "
          "coarse clocks and jitter" },
    };
    // clang-format on
    return all;
}

const method_row& row_of(method kind)
{
    for (const method_row& row : methods()) {
        if (row.kind == kind) {
            return row;
        }
    }
    throw std::logic_error("a method has no row in the table of methods");
}

reading reading::for_operator(const std::string& name)
{
    return { row_named(name, true).kind };
}

reading reading::for_reconstructor(const std::string& name,
                                   std::optional<double> bandwidth)
{
    if (bandwidth) {
        require_positive("bandwidth", *bandwidth);
    }
    const method_row& row = row_named(name, false);
    if (!row.needs_bandwidth) {
        return { row.kind, bandwidth.value_or(0) };
    }
    if (!bandwidth) {
        throw std::invalid_argument("bandwidth must be given, in Hz, for method \"" +
                                    name + '"');
    }
    return { row.kind, *bandwidth };
}

bool reading::is_exact_for(const train_params& params, const context& where) const
{
    return (kind == method::exact || (kind == method::automatic && params.steady())) &&
           params.model != models::delta && sample_grid::usable(params, where);
}

train_params reading::model(const train_params& params, const context& where) const
{
    train_params model = params.in_periods();
    if (kind != method::paper || model.leak == 0) {
        return model;
    }
    const double product =
        params.leak * std::max(params.threshold, params.negative_threshold);
    if (product >= 1) {
        where.report(severity::error,
                     "paper",
                     R"(method "paper" needs leak * threshold < 1, not )" +
                         show(product) +
                         R"(, or there is no reference train; lower one or use "hold")");
        return model;
    }
    model.threshold = -std::log1p(-params.leak * params.threshold) / model.leak;
    model.negative_threshold =
        0 - std::log1p(-params.leak * params.negative_threshold) / model.leak;
    model.leak = 0;
    return model;
}

} // namespace gr::ifc::kernel
