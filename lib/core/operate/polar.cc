// SPDX-License-Identifier: GPL-3.0-or-later
// The magnitude and the phase of a complex signal. Those of curves are no polynomials,
// and are followed by parabolas.
#include <gnuradio/ifc/kernel/mixing.h>
#include <gnuradio/ifc/kernel/unary.h>

#include "merge.h"
#include "zeros.h"

#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! How far a parabola may miss, as a share of the values that it follows.
constexpr double parabola_tolerance = 1e-5;
constexpr int most_splits = 8;
//! A signal that doubles within this share of a piece from its edge is 0 at that edge.
constexpr double vanishing_share = 1e-5;

//! Continue \p out up to \p end with value(u), where u is \p from at its horizon.
template <class Value>
// NOLINTNEXTLINE(misc-no-recursion): at most most_splits deep
void follow_curve(const Value& value,
                  double from,
                  double end,
                  const context& where,
                  piece_queue& out,
                  int halvings = most_splits)
{
    const double now = out.horizon();
    const double length = end - now;
    const auto at = [&](double share) { return value(from + share * length); };
    const double first = at(0);
    const double middle = at(0.5);
    const double last = at(1);
    const polynomial fit{ 2,
                          { first,
                            (4 * middle - 3 * first - last) / length,
                            2 * (first + last - 2 * middle) / length / length } };
    const double miss =
        std::abs(fit(length / 4) - at(0.25)) + std::abs(fit(0.75 * length) - at(0.75));
    const double size = std::abs(first) + std::abs(middle) + std::abs(last);
    const double half = where.snap(length / 2);
    if (halvings > 0 && miss > parabola_tolerance * size && now + half > now &&
        now + half < end) {
        follow_curve(value, from, now + half, where, out, halvings - 1);
        follow_curve(value, from + half, end, where, out, halvings - 1);
    } else {
        out.push(end, fit);
    }
}

class magnitude_operation : public operation
{
public:
    size_t inputs() const override { return 2; }
    void enter(const context& where) override { d_where = where; }
    void begin(double time) override { d_power.start = time; }
    void shift(double items) override { d_power.shift(items); }

    void apply(const signals& in, const signals& out) override
    {
        d_square->apply(in, { &d_power });
        piece_queue& y = *out[0];
        const size_t n = d_power.size();
        y.degree = d_power.degree == 0 ? 0 : 2;
        if (y.degree == 0) {
            std::transform(d_power.coefficients.begin(),
                           d_power.coefficients.end(),
                           y.coefficients.room(n),
                           [](double power) { return std::sqrt(power); });
            y.coefficients.commit(n);
            y.ends.append(d_power.ends.begin(), n);
        }
        for (size_t i = 0; y.degree > 0 && i < n; i++) {
            const auto root = [power = d_power.shape(i)](double u) {
                return std::sqrt(std::max(power(u), 0.0));
            };
            follow_curve(root, 0, d_power.ends[i], d_where, y);
        }
        d_power.drop(n);
    }

private:
    const std::unique_ptr<operation> d_square = make_magnitude_squared();
    piece_queue d_power;
    context d_where;
};

class phase_operation : public operation
{
public:
    explicit phase_operation(double grid) : d_grid(grid) {}

    size_t inputs() const override { return 2; }
    void enter(const context& where) override { d_where = where; }
    //! A threshold that suits volts says nothing about radians.
    std::optional<double> steady_grid() const override { return d_grid; }

    void apply(const signals& in, const signals& out) override
    {
        piece_queue& y = *out[0];
        y.degree = std::max(in[0]->degree, in[1]->degree) == 0 ? 0 : 2;
        if (y.degree == 0) {
            // Adding 0 makes -0 into 0, so that silence has the phase 0.
            merge_levels(*in[0], *in[1], y, [](double i, double q) {
                return std::atan2(q + 0.0, i + 0.0);
            });
            return;
        }
        for_each_overlap(
            *in[0], *in[1], y, [&](double end, const polynomial& i, const polynomial& q) {
                follow(i, q, end, y);
            });
    }

private:
    //! The phase can jump only where Q is 0, so the piece is cut there.
    [[gnu::noinline]] void
    follow(const polynomial& i, const polynomial& q, double end, piece_queue& out) const
    {
        const double begin = out.horizon();
        cut_at_zeros(q, begin, end, d_where, [&](double cut, double sign) {
            // Where I and Q vanish together, only the time beside that has a phase.
            const double from = out.horizon() - begin;
            const double to = cut - begin;
            const auto size = [&](double u) { return std::abs(i(u)) + std::abs(q(u)); };
            const auto inside = [&](double edge, double other) {
                const double near = edge + (other - edge) * vanishing_share;
                return size(edge) < size(near) / 2 ? near : edge;
            };
            const double first = inside(from, to);
            const double last = inside(to, from);
            const auto angle = [&](double time) {
                const double u = std::clamp(time, first, last);
                return sign * std::atan2(std::abs(q(u)), i(u) + 0.0);
            };
            follow_curve(angle, from, cut, d_where, out);
        });
    }

    const double d_grid;
    context d_where;
};

} // namespace

std::unique_ptr<operation> make_magnitude()
{
    return std::make_unique<magnitude_operation>();
}

std::unique_ptr<operation> make_phase(double grid)
{
    return std::make_unique<phase_operation>(require_non_negative("grid", grid));
}

} // namespace gr::ifc::kernel
