// SPDX-License-Identifier: GPL-3.0-or-later
#include "saturations.h"

namespace gr::ifc::kernel {

namespace {

//! Saturations closer than this many periods are one.
constexpr double formula_saturation_spacing = 1024;

std::string saturation_message(opcode code, const std::string& limit)
{
    const std::string name = name_of(code);
    switch (code) {
    case opcode::divide:
        return "the divisor is at or near zero, so the quotient saturated at limit = " +
               limit + "; keep the divisor away from zero, or set another limit";
    case opcode::sqrt:
        return "sqrt met a negative value, and saturated at 0; use abs or max to keep "
               "its "
               "argument from that";
    case opcode::log:
    case opcode::log10:
        return name + " met a value of 0 or less, and saturated at -limit = -" + limit +
               "; keep its argument above 0, as in " + name + "(max(x, 1e-12))";
    case opcode::power:
        return "** has no finite, real value in places, and saturated at 0 or at limit "
               "= " +
               limit + "; keep its base above 0";
    default:
        return name + " met too large a value, and saturated; clip its argument";
    }
}

} // namespace

saturations::saturations(const formula& program, const formula_settings& settings)
    : d_limit(require_positive("limit", settings.limit)),
      d_sample_period(settings.sample_period),
      d_inputs(program.inputs),
      d_deciders(program.steps.size())
{
    auto sources = d_deciders;
    for (size_t k = 0; k < sources.size(); k++) {
        const formula::step& step = program.steps[k];
        if (k < program.inputs) {
            sources[k].set(k);
        }
        for (const size_t operand : step.operands) {
            sources[k] |= sources[operand];
        }
        d_deciders[k] = sources[step.code == opcode::divide ? step.operands[1] : k];
    }
}

void saturations::note(size_t port, const mark& m)
{
    if (m.kind != event::change && m.lead == 0) {
        d_inputs[port].resumed = m.time - m.onset;
    }
}

void saturations::ended(size_t port, double time, double overdue)
{
    if (overdue <= d_sample_period) {
        d_inputs[port].cut = time;
    }
}

double saturations::unknown_from(size_t step) const
{
    double time = infinity;
    for (size_t port = 0; port < d_inputs.size(); port++) {
        // A stream has passed on all before a gap by the time that it learns of its end.
        if (d_deciders[step][port]) {
            time = std::min(time, std::max(d_inputs[port].cut, d_inputs[port].resumed));
        }
    }
    return time;
}

void saturations::add(opcode code, double from, double to)
{
    if (const auto bit = static_cast<size_t>(code); !d_reported[bit]) {
        d_reported.set(bit);
        d_where.report(severity::warning,
                       code == opcode::divide ? "quotient" : name_of(code),
                       saturation_message(code, show(d_limit)));
    }
    if (d_where.streaming && from - d_last > formula_saturation_spacing) {
        d_begun.push_back(from);
    }
    d_last = to;
}

std::optional<double> saturations::take(double until)
{
    if (d_begun.empty() || d_begun.front() >= until) {
        return std::nullopt;
    }
    const double time = d_begun.front();
    d_begun.pop_front();
    return time;
}

void saturations::shift(double items)
{
    for (input& each : d_inputs) {
        each.cut -= items;
        each.resumed -= items;
    }
    d_last -= items;
    for (double& time : d_begun) {
        time -= items;
    }
}

} // namespace gr::ifc::kernel
