// SPDX-License-Identifier: GPL-3.0-or-later
// Division: the one operation whose result is no polynomial, and has no bound.
#include <gnuradio/ifc/kernel/operation.h>

#include "merge.h"

#include <cmath>
#include <deque>
#include <utility>

namespace gr::ifc::kernel {

namespace {

constexpr int quotient_degree = 6;
//! The series for a quotient serves where the divisor stays within this fraction of its
//! value at the middle of a piece. For a straight divisor it then errs by 4e-9.
constexpr double steady_divisor = 1.0 / 16;
//! How often a piece may be halved, around a zero of the divisor or a corner at the
//! limit.
constexpr int most_halvings = 12;
//! Saturations closer than this many periods are one.
constexpr double quotient_saturation_spacing = 1024;

//! a / b, where a zero divisor gives an infinity of a's sign, and 0 / 0 the positive one.
double unbounded_quotient(double a, double b)
{
    if (b == 0) {
        return a < 0 ? -infinity : infinity;
    }
    const double q = a / b;
    return std::isnan(q) ? 0 : q;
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

//! The last input divides the first or, if it is the only one, a constant.
class quotient_operation : public operation
{
public:
    quotient_operation(std::optional<double> numerator,
                       double limit,
                       double sample_period)
        : d_numerator(numerator),
          d_limit(require_positive("limit", limit)),
          d_sample_period(sample_period)
    {
    }

    size_t inputs() const override { return d_numerator ? 1 : 2; }
    void enter(const context& where) override { d_where = where; }
    void begin(double time) override { d_constant.start = d_cuts.start = time; }

    void note(size_t port, const mark& m) override
    {
        if (port + 1 == inputs() && m.kind != event::change && m.lead == 0) {
            d_resumed = m.time - m.onset;
        }
    }

    void ended(size_t port, double time, double overdue) override
    {
        if (port + 1 == inputs() && overdue <= d_sample_period) {
            d_unknown = time;
        }
    }

    void apply(const signals& in, const signals& out) override
    {
        // A stream has passed on all before a gap by the time that it learns of its end.
        d_unknown = std::max(d_unknown, d_resumed);
        piece_queue& b = *in.back();
        if (d_numerator && b.horizon() > d_constant.horizon()) {
            d_constant.push(b.horizon(), polynomial{ 0, { *d_numerator } });
        }
        piece_queue& a = d_numerator ? d_constant : *in[0];
        if (a.degree == 0 && b.degree == 0) {
            divide_levels(a, b, *out[0]);
        } else {
            divide_curves(a, b, *out[0]);
        }
    }

    std::optional<double> take_saturation(double until) override
    {
        if (d_saturations.empty() || d_saturations.front() >= until) {
            return std::nullopt;
        }
        const double time = d_saturations.front();
        d_saturations.pop_front();
        return time;
    }

    void shift(double items) override
    {
        d_constant.shift(items);
        d_cuts.shift(items);
        d_unknown -= items;
        d_resumed -= items;
        d_saturated -= items;
        for (double& time : d_saturations) {
            time -= items;
        }
    }

private:
    void divide_levels(piece_queue& a, piece_queue& b, piece_queue& out)
    {
        size_t i = out.size();
        merge_levels(
            a, b, out, [](double x, double y) { return unbounded_quotient(x, y); });
        for (; i < out.size(); i++) {
            out.coefficients[i] =
                bounded(out.coefficients[i], out.begin_of(i), out.ends[i]);
        }
    }

    void divide_curves(piece_queue& a, piece_queue& b, piece_queue& out)
    {
        out.degree = quotient_degree;
        d_pairs.clear();
        merge(a, b, d_cuts, [this](const polynomial& x, const polynomial& y) {
            d_pairs.emplace_back(x, y);
            return polynomial{};
        });
        for (size_t i = 0; i < d_pairs.size(); i++) {
            divide_piece(
                d_pairs[i].first, d_pairs[i].second, d_cuts.ends[i], most_halvings, out);
        }
        d_cuts.drop(d_cuts.size());
    }

    //! Continue \p out to \p end with a / b, halving the piece until each part is simple.
    // NOLINTNEXTLINE(misc-no-recursion): at most most_halvings deep
    void divide_piece(const polynomial& a,
                      const polynomial& b,
                      double end,
                      int halvings,
                      piece_queue& out)
    {
        const double now = out.horizon();
        const double half = d_where.snap((end - now) / 2);
        const polynomial x = a.shifted(half);
        const polynomial y = b.shifted(half);
        const double x_swing = x.swing(half);
        const double y_swing = y.swing(half);

        bool flat =
            halvings == 0 || now >= d_unknown || now + half <= now || now + half >= end;
        if (!flat && y.c[0] != 0 && y_swing <= steady_divisor * std::abs(y.c[0])) {
            const polynomial q = series_quotient(x, y);
            const double swing = q.swing(half);
            if (std::abs(q.c[0]) + swing <= d_limit) {
                out.push(end, q.shifted(-half));
                return;
            }
            flat = !(std::abs(q.c[0]) - swing < d_limit && swing > 1e-6 * d_limit);
        } else if (!flat) {
            const bool one_sign = y_swing == 0 || y_swing < std::abs(y.c[0]);
            flat = one_sign &&
                   std::abs(x.c[0]) - x_swing >= d_limit * (std::abs(y.c[0]) + y_swing);
        }

        if (flat) {
            const double level = bounded(unbounded_quotient(x.c[0], y.c[0]), now, end);
            out.push(end, polynomial{ quotient_degree, { level } });
        } else {
            divide_piece(a, b, now + half, halvings - 1, out);
            divide_piece(x, y, end, halvings - 1, out);
        }
    }

    //! What stands for the quotient \p level from \p from to \p to.
    double bounded(double level, double from, double to)
    {
        if (from >= d_unknown) {
            return 0;
        }
        if (std::abs(level) <= d_limit) {
            return level;
        }
        if (d_saturated == -infinity) {
            d_where.report(
                severity::warning,
                "quotient",
                "the divisor is at or near zero, so the quotient saturated at limit = " +
                    show(d_limit) +
                    "; keep the divisor away from zero, or set another limit");
        }
        if (d_where.streaming && from - d_saturated > quotient_saturation_spacing) {
            d_saturations.push_back(from);
        }
        d_saturated = to;
        return std::copysign(d_limit, level);
    }

    const std::optional<double> d_numerator;
    const double d_limit;
    const double d_sample_period;
    context d_where;

    piece_queue d_constant; //!< the numerator, as far as the divisor is known
    piece_queue d_cuts;     //!< where the pieces of d_pairs end
    std::vector<std::pair<polynomial, polynomial>> d_pairs;

    double d_unknown = infinity;    //!< where the divisor was cut short
    double d_resumed = -infinity;   //!< its last start or gap
    double d_saturated = -infinity; //!< where the last saturation ended
    std::deque<double> d_saturations;
};

} // namespace

std::unique_ptr<operation> make_quotient(double limit, double sample_period)
{
    return std::make_unique<quotient_operation>(std::nullopt, limit, sample_period);
}

std::unique_ptr<operation>
make_inverse(double numerator, double limit, double sample_period)
{
    return std::make_unique<quotient_operation>(numerator, limit, sample_period);
}

} // namespace gr::ifc::kernel
