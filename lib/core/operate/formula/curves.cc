// SPDX-License-Identifier: GPL-3.0-or-later
#include "curves.h"

#include "functions.h"

#include <gnuradio/ifc/kernel/interruption.h>

namespace gr::ifc::kernel {

namespace {

//! However a formula nests its functions, it cuts one piece into about this many at most.
constexpr size_t most_parts = 8192;

//! How far a parabola may miss, as a share of the values that it follows.
constexpr double parabola_tolerance = 1e-5;
constexpr int most_splits = 8;
//! A signal that doubles within this share of a piece from its edge is 0 at that edge.
constexpr double vanishing_share = 1e-5;
//! A value that is negative by this share of its piece's size is 0 but for rounding.
constexpr double rounding_share = 1e-9;

constexpr int quotient_degree = 6;
//! The series for a quotient serves where the divisor stays within this fraction of its
//! value at the middle of a piece. For a straight divisor it then errs by 4e-9.
constexpr double steady_divisor = 1.0 / 16;
//! How often a piece may be halved, around a zero of the divisor or a corner at the
//! limit.
constexpr int most_halvings = 12;

polynomial level(double value) { return { 0, { value } }; }

//! x + sign * y
polynomial signed_sum(polynomial x, double sign, const polynomial& y)
{
    x.degree = std::max(x.degree, y.degree);
    for (int k = 0; k <= y.degree; k++) {
        x.c[k] += sign * y.c[k];
    }
    return x;
}

//! The first terms of the power series of a / b.
polynomial series_quotient(const polynomial& a, const polynomial& b)
{
    polynomial q{ quotient_degree };
    for (int n = 0; n <= quotient_degree; n++) {
        double rest = n <= a.degree ? a.c[n] : 0;
        for (int k = 1; k <= std::min(n, b.degree); k++) {
            rest -= b.c[k] * q.c[n - k];
        }
        q.c[n] = rest / b.c[0];
    }
    return q;
}

} // namespace

int curve_evaluator::degree_of(const formula::step& step) const
{
    int highest = 0;
    int sum = 0;
    for (const size_t operand : step.operands) {
        highest = std::max(highest, d_degrees[operand]);
        sum += d_degrees[operand];
    }
    switch (step.code) {
    case opcode::less:
    case opcode::less_equal:
    case opcode::sign:
        return 0;
    case opcode::multiply:
        return sum <= max_degree ? sum : 2;
    case opcode::divide:
        return highest > 0 ? quotient_degree : 0;
    default:
        const bool followed = can_saturate(step.code) || step.code == opcode::atan2;
        return followed && highest > 0 ? 2 : highest;
    }
}

void curve_evaluator::apply(const signals& in, const signals& out)
{
    for (size_t k = d_degrees.size(); k < d_program.steps.size(); k++) {
        d_degrees.push_back(k < in.size() ? in[k]->degree
                                          : degree_of(d_program.steps[k]));
    }
    for (size_t port = 0; port < out.size(); port++) {
        out[port]->degree = d_degrees[d_program.results[port]];
    }
    const auto is_empty = [](const piece_queue* signal) { return signal->empty(); };
    for (size_t count = 0; std::none_of(in.begin(), in.end(), is_empty);
         checkpoint(++count)) {
        d_now.begin = out[0]->horizon();
        d_now.end = infinity;
        d_now.values.clear();
        // A piece is dropped only whole, so its polynomial is never shifted twice.
        for (const piece_queue* signal : in) {
            d_now.end = std::min(d_now.end, signal->ends[0]);
            d_now.values.push_back(
                { signal->shape(0).shifted(d_now.begin - signal->start) });
        }
        for (piece_queue* signal : in) {
            signal->drop(signal->ends[0] == d_now.end ? 1 : 0);
        }
        d_allowance = most_parts;
        finish(d_now, out);
        while (!d_later.empty()) {
            d_now = std::move(d_later.back());
            d_later.pop_back();
            finish(d_now, out);
        }
    }
}

void curve_evaluator::finish(stretch& now, const signals& out)
{
    while (now.values.size() < d_program.steps.size()) {
        d_parts.clear();
        evaluate(now);
        if (d_parts.empty()) { // a piece with no length
            return;
        }
        d_allowance -= std::min(d_allowance, d_parts.size() - 1);
        for (size_t i = d_parts.size() - 1; i > 0; i--) {
            stretch& later = d_later.emplace_back(
                stretch{ d_parts[i - 1].end, d_parts[i].end, now.values });
            for (curve& value : later.values) {
                value.x = value.x.shifted(later.begin - now.begin);
            }
            later.values.push_back(d_parts[i].value);
        }
        now.end = d_parts[0].end;
        now.values.push_back(d_parts[0].value);
        // A value inherits a cause from its operands, but for one that `where` passes
        // over.
        const formula::step& step = d_program.steps[now.values.size() - 1];
        const size_t passed = step.code == opcode::where ? 1 : step.operands.size();
        for (size_t place = 0; place < passed; place++) {
            const opcode cause = now.values[step.operands[place]].cause;
            for (size_t i = 0; cause != opcode::input && i < d_parts.size(); i++) {
                (i == 0 ? now : d_later[d_later.size() - i]).values.back().cause = cause;
            }
        }
    }
    for (size_t port = 0; port < out.size(); port++) {
        const curve& result = now.values[d_program.results[port]];
        out[port]->push(now.end, result.x);
        if (result.cause != opcode::input) {
            d_limits.add(result.cause, now.begin, now.end);
        }
    }
}

//! Call take(its end, its sign, its distance from \p begin) for each part of \p x that
//! has one sign, which is 0 only where x is.
template <class Part>
void curve_evaluator::cut_at_zeros(const polynomial& x,
                                   double begin,
                                   double end,
                                   Part take)
{
    std::array<double, max_degree> zeros{};
    const int count = may_cut() ? x.crossings(0, end - begin, zeros.data()) : 0;
    double now = begin;
    for (int i = 0; i <= count; i++) {
        const double cut =
            i < count ? std::min(begin + d_limits.where().snap(zeros[i]), end) : end;
        if (cut > now) {
            const double area = x.shifted(now - begin).integral(cut - now);
            take(cut, value_of(opcode::sign, area), now - begin);
            now = cut;
        }
    }
}

void curve_evaluator::evaluate(const stretch& now)
{
    const size_t k = now.values.size();
    const formula::step& step = d_program.steps[k];
    const auto whole = [&](const polynomial& x) {
        d_parts.push_back({ now.end, { x } });
    };
    if (step.code == opcode::constant) {
        return whole(level(step.value));
    }
    const polynomial& a = now.values[step.operands.front()].x;
    const polynomial& b = now.values[step.operands[step.operands.size() / 2]].x;
    //! Cut where \p x is 0, and let pick(the sign of x) give each part.
    const auto by_sign_of = [&](const polynomial& x, auto pick) {
        cut_at_zeros(x, now.begin, now.end, [&](double cut, double sign, double from) {
            curve value{ pick(sign) };
            value.x = value.x.shifted(from);
            d_parts.push_back({ cut, value });
        });
    };
    d_unknown = can_saturate(step.code) ? d_limits.unknown_from(k) : infinity;
    switch (step.code) {
    case opcode::add:
        return whole(signed_sum(a, 1, b));
    case opcode::subtract:
        return whole(signed_sum(a, -1, b));
    case opcode::negate:
        return whole(a * level(-1));
    case opcode::scale_down:
        return whole(a * level(1 / b.c[0]));
    case opcode::less:
    case opcode::less_equal:
        return by_sign_of(signed_sum(a, -1, b), [&](double sign) {
            return level(value_of(step.code, sign, 0));
        });
    case opcode::sign:
        return by_sign_of(a, level);
    case opcode::abs:
        return by_sign_of(a, [&](double sign) { return a * level(sign); });
    case opcode::min:
    case opcode::max:
        return by_sign_of(signed_sum(a, -1, b), [&](double sign) {
            return (sign < 0) == (step.code == opcode::min) ? a : b;
        });
    case opcode::where:
        return by_sign_of(
            a, [&](double sign) { return now.values[step.operands[sign != 0 ? 1 : 2]]; });
    default:
        break;
    }
    if (step.code == opcode::multiply &&
        d_degrees[step.operands[0]] + d_degrees[step.operands[1]] <= max_degree) {
        whole(a * b);
    } else if (a.swing(1) == 0 && b.swing(1) == 0) {
        d_parts.push_back(
            { now.end,
              bounded(step.code, value_of(step.code, a.c[0], b.c[0]), now.begin) });
    } else if (step.code == opcode::divide) {
        divide(a, b, now.begin, now.end, most_halvings);
    } else if (step.code == opcode::atan2) {
        follow_angle(a, b, now);
    } else {
        follow_function(step.code, a, b, now);
    }
}

curve_evaluator::curve
curve_evaluator::bounded(opcode code, double value, double begin) const
{
    if (std::abs(value) <= largest_of(code, d_limits.limit())) {
        return { level(value) };
    }
    return begin >= d_unknown
               ? curve{ level(0) }
               : curve{ level(saturated(code, value, d_limits.limit())), code };
}

// NOLINTNEXTLINE(misc-no-recursion): at most most_halvings deep
void curve_evaluator::divide(
    const polynomial& a, const polynomial& b, double begin, double end, int halvings)
{
    const double limit = d_limits.limit();
    const double half = d_limits.where().snap((end - begin) / 2);
    const polynomial x = a.shifted(half);
    const polynomial y = b.shifted(half);
    const double x_swing = x.swing(half);
    const double y_swing = y.swing(half);

    bool flat = halvings == 0 || !may_cut() || begin >= d_unknown ||
                begin + half <= begin || begin + half >= end;
    if (!flat && y.c[0] != 0 && y_swing <= steady_divisor * std::abs(y.c[0])) {
        const polynomial q = series_quotient(x, y);
        const double swing = q.swing(half);
        if (std::abs(q.c[0]) + swing <= limit) {
            d_parts.push_back({ end, { q.shifted(-half) } });
            return;
        }
        flat = !(std::abs(q.c[0]) - swing < limit && swing > 1e-6 * limit);
    } else if (!flat) {
        const bool one_sign = y_swing == 0 || y_swing < std::abs(y.c[0]);
        flat = one_sign &&
               std::abs(x.c[0]) - x_swing >= limit * (std::abs(y.c[0]) + y_swing);
    }

    if (flat) {
        const double quotient = value_of(opcode::divide, x.c[0], y.c[0]);
        d_parts.push_back({ end, bounded(opcode::divide, quotient, begin) });
    } else {
        divide(a, b, begin, begin + half, halvings - 1);
        divide(x, y, begin + half, end, halvings - 1);
    }
}

//! Add parabolas from \p begin to \p end for value(u), where u is \p from at \p begin.
template <class Value>
// NOLINTNEXTLINE(misc-no-recursion): at most most_splits deep
void curve_evaluator::follow(
    const Value& value, double from, double begin, double end, int halvings)
{
    const double length = end - begin;
    const auto at = [&](double share) { return value(from + share * length).x.c[0]; };
    const double first = at(0);
    const curve centre = value(from + length / 2);
    const double middle = centre.x.c[0];
    const double last = at(1);
    const polynomial fit{ 2,
                          { first,
                            (4 * middle - 3 * first - last) / length,
                            2 * (first + last - 2 * middle) / length / length } };
    const double miss =
        std::abs(fit(length / 4) - at(0.25)) + std::abs(fit(0.75 * length) - at(0.75));
    const double size = std::abs(first) + std::abs(middle) + std::abs(last);
    const double half = d_limits.where().snap(length / 2);
    if (halvings > 0 && may_cut() && miss > parabola_tolerance * size &&
        begin + half > begin && begin + half < end) {
        follow(value, from, begin, begin + half, halvings - 1);
        follow(value, from + half, begin + half, end, halvings - 1);
    } else {
        d_parts.push_back(
            { end, { std::isfinite(miss) ? fit : centre.x, centre.cause } });
    }
}

void curve_evaluator::follow_function(opcode code,
                                      const polynomial& a,
                                      const polynomial& b,
                                      const stretch& now)
{
    const double rounding =
        rounding_share * (std::abs(a.c[0]) + a.swing(now.end - now.begin));
    const auto value = [&](double u) {
        const double x = a(u);
        const bool is_root = code == opcode::sqrt || code == opcode::power;
        return bounded(code,
                       value_of(code, is_root && x < 0 && -x < rounding ? 0 : x, b(u)),
                       now.begin);
    };
    follow(value, 0, now.begin, now.end, most_splits);
}

//! The angle can jump only where Q is 0, so the piece is cut there.
void curve_evaluator::follow_angle(const polynomial& q,
                                   const polynomial& i,
                                   const stretch& now)
{
    cut_at_zeros(q, now.begin, now.end, [&](double cut, double sign, double from) {
        // Where I and Q vanish together, only the time beside that has an angle.
        const double to = cut - now.begin;
        const auto size = [&](double u) { return std::abs(i(u)) + std::abs(q(u)); };
        const auto inside = [&](double edge, double other) {
            const double near = edge + (other - edge) * vanishing_share;
            return size(edge) < size(near) / 2 ? near : edge;
        };
        const double first = inside(from, to);
        const double last = inside(to, from);
        const auto angle = [&](double time) {
            const double u = std::clamp(time, first, last);
            const double size_of_angle = value_of(opcode::atan2, std::abs(q(u)), i(u));
            return curve{ level(sign < 0 ? -size_of_angle : size_of_angle) };
        };
        follow(angle,
               from,
               d_parts.empty() ? now.begin : d_parts.back().end,
               cut,
               most_splits);
    });
}

} // namespace gr::ifc::kernel
