// SPDX-License-Identifier: GPL-3.0-or-later
// Where the integrator crosses its thresholds. All values are in thresholds, so the usual
// converter fires at +1 and -1, and u is the time since the piece began.
#include <gnuradio/ifc/kernel/firer.h>

#include "model/root.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! v after \p u of a constant input \p x.
double charged(double v, double x, double leak, double u)
{
    return v + (x - leak * v) * leaky_gain(leak, u);
}

//! The time that a constant \p x, which outweighs the leak, takes to bring \p v to \p
//! goal.
double time_to_fire(double v, double x, double leak, double goal)
{
    const double plain = (goal - v) / (x - leak * goal);
    return leak == 0 ? plain : std::log1p(leak * plain) / leak;
}

} // namespace

[[gnu::noinline]] void firer::fire(double end, double level)
{
    if (d_steady) {
        take_cells(&level, &end, 1);
        return;
    }
    if (d_model.model != models::ifc && fire_by_model(end, polynomial{ 0, { level } })) {
        return;
    }
    if (d_counting) {
        count_level(end, level);
        return;
    }
    begin_piece();
    const double length = end - d_now;
    double x = limited(level);
    double u = d_dead;
    // After the first pulse the rest are periodic. Multiplying keeps the error from
    // adding up.
    double first = 0;
    double period = 0;
    double count = 0;
    while (u < length) {
        const double polarity = x < 0 ? -1 : 1;
        const double v_end = charged(d_v, x, d_model.leak, length - u);
        const double goal = bound(polarity);
        if (polarity * v_end < goal * (1 - tolerance) ||
            polarity * x <= d_model.leak * goal) {
            d_v = v_end;
            break;
        }
        if (count == 0) {
            first = u + time_to_fire(polarity * d_v, polarity * x, d_model.leak, goal);
        } else if (count == 1) {
            period =
                d_model.refractory + time_to_fire(0, polarity * x, d_model.leak, goal);
        }
        u = std::clamp(first + count * period, u, length);
        count++;
        if (emit(u, polarity)) {
            x = limited(level);
            count = 0;
        }
        u += d_model.refractory;
    }
    end_piece(end, u);
}

void firer::count_level(double end, double level)
{
    constexpr double beyond_any_limit = 0x1p40;
    adopt_requested();
    const double length = end - d_now;
    const double x = limited(level);
    const double polarity = x < 0 ? -1 : 1;
    double u = d_dead;
    const double goal = bound(polarity);
    if (u < length && polarity * x > d_model.leak * goal) {
        const double first =
            u + time_to_fire(polarity * d_v, polarity * x, d_model.leak, goal);
        if (first <= length) {
            const double period =
                d_model.refractory + time_to_fire(0, polarity * x, d_model.leak, goal);
            const double more = std::floor((length - first) / period);
            d_train.first += 1 + static_cast<uint64_t>(std::min(beyond_any_limit, more));
            u = std::min(length, first + more * period) + d_model.refractory;
            d_v = 0;
        }
    }
    if (u < length) {
        d_v = std::clamp(charged(d_v, x, d_model.leak, length - u), -d_below, d_above);
    }
    end_piece(end, u);
}

void firer::count_curve(double end, const polynomial& x)
{
    // A mean hides the turns inside it, so a piece that swings by pulses gets several.
    constexpr double most_parts = 16;
    const double begin = d_now;
    const double length = end - begin;
    const double swing = x.swing(length);
    const bool one_sign =
        std::abs(x.c[0] + d_model.bias) > 2 * swing + d_model.leak * d_model.threshold;
    const int parts =
        one_sign ? 1
                 : static_cast<int>(std::min(most_parts, 1 + swing * length * d_gain));
    for (int i = 1; i <= parts; i++) {
        const double until = i == parts ? end : begin + length * i / parts;
        if (const double part = until - d_now; part > 0) {
            count_level(until, x.shifted(d_now - begin).integral(part) / part);
        }
    }
}

inline double
firer::crossing(const polynomial& x, double length, double polarity, double v_end) const
{
    const double goal = bound(polarity);
    const double rest = goal - polarity * d_v;
    if (polarity * v_end <= goal) {
        return length;
    }
    // Exact for a straight line without leak, and a close guess otherwise.
    const double rate = polarity * (x.c[0] - d_model.leak * d_v);
    const double bend = polarity * x.c[1] - d_model.leak * rate;
    const double guess =
        2 * rest / (rate + std::sqrt(std::max(rate * rate + 2 * bend * rest, 0.0)));
    if (x.degree == 1 && d_model.leak == 0 && guess >= 0) {
        return std::min(guess, length);
    }
    return rising_root(
        [&](double u) {
            const double v = x.integrate(d_v, d_model.leak, u);
            return std::pair(polarity * v - goal, polarity * (x(u) - d_model.leak * v));
        },
        0,
        length,
        guess);
}

void firer::fire(double end, const polynomial& x)
{
    if (!d_steady && d_model.model != models::ifc && fire_by_model(end, x)) {
        return;
    }
    if (counting()) {
        count_curve(end, x);
        return;
    }
    with_degree(x.degree, [&](auto degree) {
        polynomial known{ degree };
        std::copy_n(x.c.begin(), degree + 1, known.c.begin());
        fire_curve(end, known);
    });
}

inline void firer::fire_curve(double end, const polynomial& volts)
{
    begin_piece();
    const double length = end - d_now;
    double u = d_dead;
    for (bool changed = true; changed && u < length;) {
        changed = false;
        polynomial x = volts;
        x.c[0] += d_model.bias;
        for (int k = 0; k <= x.degree; k++) {
            x.c[k] *= d_gain;
        }
        const double swing = x.swing(length);
        const double peak = x.degree == 1
                                ? std::max(std::abs(x.c[0]), std::abs(x(length)))
                                : std::abs(x.c[0]) + swing;
        const bool sinks = d_floor > -d_limit && x.c[0] - swing < d_floor;
        if (swing == 0 || !(peak <= d_limit) || sinks) {
            // Too steep to follow: its mean is limited like any constant.
            d_dead = u;
            fire(end, volts.integral(length) / length);
            return;
        }

        // v can reach +1 only while x > leak, and then stays above it until x falls back.
        // So once the piece is cut where x = +-leak, the ends of the parts tell all.
        std::array<double, 2 * max_degree + 1> cuts; // NOLINT: filled before it is read
        int count = 0;
        if (std::abs(x.c[0]) - swing <= d_model.leak * std::max(d_above, d_below) &&
            std::abs(d_v) + peak * length >=
                std::min(d_above, d_below) * (1 - tolerance)) {
            count = x.crossings(d_model.leak, length, cuts.data());
            if (d_model.leak > 0) {
                count +=
                    x.crossings(-d_model.leak * d_below, length, cuts.data() + count);
                std::sort(cuts.begin(), cuts.begin() + count);
            }
        }
        cuts[count++] = length;

        for (int i = 0; i < count && !changed; i++) {
            while (u < cuts[i] && !changed) {
                const polynomial rest = u == 0 ? x : x.shifted(u);
                const double left = cuts[i] - u;
                const double v_end = rest.integrate(d_v, d_model.leak, left);
                const double polarity = v_end < 0 ? -1 : 1;
                const double goal = bound(polarity);
                if (polarity * v_end < goal * (1 - tolerance) ||
                    polarity * rest(left / 2) <= d_model.leak * goal) {
                    d_v = v_end;
                    u = cuts[i];
                } else {
                    u = std::min(u + crossing(rest, left, polarity, v_end), length);
                    changed = emit(u, polarity);
                    u += d_model.refractory;
                }
            }
        }
    }
    end_piece(end, u);
}

} // namespace gr::ifc::kernel
