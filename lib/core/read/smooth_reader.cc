// SPDX-License-Identifier: GPL-3.0-or-later
// Inside an interval, s runs from -1 to 1. The signal is the interval's level plus a
// deviation, a polynomial in s whose weighted mean is 0.
#include "smooth_reader.h"
#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

using cubic = std::array<double, 4>;

//! A pulse says next to nothing of the start of an interval of more time constants.
constexpr double longest_memory = 6;
//! Up to this many, series give the moments of its weight.
constexpr double longest_series = 2;
//! The roughness at which the fit counts for half. A step has 1 or more.
constexpr double half_trust = 0.4;
//! How far past the threshold v may seem to go, judged at three points.
constexpr double area_slack = 0.2;

//! One pulse's equation: the means of s^1 to s^4 under its weight, then its level.
using equation = std::array<double, 5>;
constexpr size_t rhs = 4;

//! The divided difference that leaves \p column at 1.
equation divided(const equation& left, const equation& right, size_t column)
{
    const double scale = 1 / (right[column] - left[column]);
    const auto part = [&](size_t k) { return (right[k] - left[k]) * scale; };
    return { 0, part(1), part(2), part(3), part(4) };
}

//! The gentler of two slopes, or none at a peak.
double safe_slope(double left, double right)
{
    return larger(smaller(left, right), 0) + smaller(larger(left, right), 0);
}

//! The deviation, less its constant, from five intervals.
cubic fit(const std::array<equation, 5>& e)
{
    const std::array d1 = { divided(e[0], e[1], 0),
                            divided(e[1], e[2], 0),
                            divided(e[2], e[3], 0),
                            divided(e[3], e[4], 0) };
    const std::array d2 = { divided(d1[0], d1[1], 1),
                            divided(d1[1], d1[2], 1),
                            divided(d1[2], d1[3], 1) };
    const std::array d3 = { divided(d2[0], d2[1], 2), divided(d2[1], d2[2], 2) };
    const double c4 = divided(d3[0], d3[1], 3)[rhs];
    const double c3 = d3[0][rhs] - d3[0][3] * c4;
    const double c2 = d2[1][rhs] - d2[1][3] * c4 - d2[1][2] * c3;
    const double c1 = d1[1][rhs] - d1[1][3] * c4 - d1[1][2] * c3 - d1[1][1] * c2;

    // Roughness: how badly the parabola through the inner three predicts the outer two,
    // against how much the five vary.
    const double bend = d2[1][rhs];
    const double tilt = d1[1][rhs] - d1[1][1] * bend;
    const auto miss = [&](const equation& outer) {
        return std::abs(outer[rhs] - e[2][rhs] - tilt * (outer[0] - e[2][0]) -
                        bend * (outer[1] - e[2][1]));
    };
    const auto step = [&](size_t j) { return std::abs(e[j + 1][rhs] - e[j][rhs]); };
    const double inner = step(1) + step(2);
    const double variation = inner + smaller(inner, step(0) + step(3));
    double doubt = (miss(e[0]) + miss(e[4])) / (half_trust * variation + 1e-300);
    doubt *= doubt;
    doubt *= doubt;
    const double trust = 1 / (1 + doubt * doubt);

    const double slope = safe_slope(d1[1][rhs], d1[2][rhs]);
    // 6/7 s^2 is the closest that a cubic comes to s^4.
    return { 0, slope + trust * (c1 - slope), trust * (c2 + c4 * (6.0 / 7)), trust * c3 };
}

//! The share of a deviation to keep, given that no pulse came inside the interval.
double admissible(const cubic& x, double level, double leaked)
{
    // Follow v a quarter of the interval at a time, for the deviation and for a level
    // of 1.
    const double y = smaller(leaked, longest_memory) / 8;
    const double half = 1 - y * (1 - y * (1.0 / 2 - y * (1.0 / 6)));
    const double decay = half * half;
    const double threshold = half / 2 * (1 + decay) * (1 + decay * decay);
    const double slack = area_slack * threshold / 2;
    const auto area = [&x](double s) {
        return x[0] * s + x[1] * (s * s / 2) + x[2] * (s * s * s / 3) +
               x[3] * (s * s * s * s / 4);
    };
    double extra = 0;
    double steady = 0;
    double worst = 0;
    unrolled<3>([&](auto quarter) {
        constexpr double s = 0.5 * quarter - 0.5;
        extra = extra * decay + half * (area(s) - area(s - 0.5));
        steady = steady * decay + half / 2;
        const double room = (extra < 0) == (level < 0)
                                ? threshold - steady + slack * (1 - s)
                                : threshold + steady + slack * (3 + s);
        worst = larger(worst, std::abs(extra) / room);
    });
    const double share = std::abs(level) / worst;
    return worst <= std::abs(level) ? 1 : share * share;
}

} // namespace

smooth_reader::smooth_reader(reading how, const context& where, double start)
    : interval_reader(how, where, start)
{
    d_pieces.degree = 3;
}

void smooth_reader::intervals(const double* times, const int8_t* polarities, size_t n)
{
    interval_reader::intervals(times, polarities, n);
    emit(false);
}

void smooth_reader::take(const interval& next)
{
    d_begins[d_count] = next.begin;
    d_ends[d_count] = next.end;
    d_lives[d_count] = next.live;
    d_leaks[d_count] = next.leak;
    d_levels[d_count] = next.level;
    d_rests[d_count] = next.rest;
    if (++d_count == d_levels.size()) {
        emit(false);
    }
}

void smooth_reader::pass_on(size_t from, size_t to)
{
    const double grain = d_where.grain();
    double horizon = d_pieces.horizon();
    for (size_t i = from; i < to; i++) {
        if (d_begins[i] == horizon && d_ends[i] - horizon <= grain) {
            d_pieces.ends.push(d_ends[i]);
            double* room = d_pieces.coefficients.room(d_cubics.size());
            unrolled<4>([&](auto k) { room[k] = d_cubics[k][i]; });
            d_pieces.coefficients.commit(d_cubics.size());
        } else {
            push(d_begins[i], d_ends[i], cubic_of(i));
        }
        horizon = d_pieces.horizon();
    }
}

void smooth_reader::silence(double time)
{
    emit(true);
    end_run();
    reader::silence(time);
}

inline void smooth_reader::weigh()
{
    // From the cumulants of the weight exp(z w) on an interval of length 1.
    const auto set = [this](size_t i, double k1, double k2, double k3, double k4) {
        const double l = d_lives[i];
        d_centres[i] = l * (k1 - 0.5);
        d_seconds[i] = l * l * k2;
        d_thirds[i] = l * l * l * k3;
        d_fourths[i] = l * l * l * l * (k4 + 3 * k2 * k2);
    };
    int64_t slow = 0;
    for (size_t i = 0, n = d_count; i < n; i++) {
        const double z = d_leaks[i] * d_lives[i];
        const double y = z * z;
        set(i,
            z * (1.0 / 12 - y * (1.0 / 720 - y * (1.0 / 30240 - y * (1.0 / 1209600)))),
            1.0 / 12 - y * (1.0 / 240 - y * (1.0 / 6048 - y * (1.0 / 172800))),
            -z * (1.0 / 120 - y * (1.0 / 1512 - y * (1.0 / 28800))),
            -1.0 / 120 + y * (1.0 / 504 - y * (1.0 / 5760)));
        slow += z > longest_series ? 1 : 0;
    }
    for (size_t i = 0; slow > 0; i++) {
        if (const double z = d_leaks[i] * d_lives[i]; z > longest_series) {
            const double r = 1 / z;
            const double e = 1 / std::expm1(z);
            const double f = e * (1 + e);
            set(i,
                0.5 + e - r,
                r * r - f,
                f * (1 + 2 * e) - 2 * r * r * r,
                6 * r * r * r * r - f * (1 + 6 * f));
            slow--;
        }
    }
}

inline equation smooth_reader::equation_of(size_t other, size_t own) const
{
    const double scale = 2 / (d_ends[own] - d_begins[own]);
    const double c = (d_ends[other] - d_ends[own] + d_centres[other]) * scale + 1;
    const double m2 = d_seconds[other] * (scale * scale);
    const double m3 = d_thirds[other] * (scale * scale * scale);
    const double m4 = d_fourths[other] * (scale * scale) * (scale * scale);
    return { c,
             c * c + m2,
             c * (c * c + 3 * m2) + m3,
             c * (c * (c * c + 6 * m2) + 4 * m3) + m4,
             d_levels[other] };
}

inline void smooth_reader::keep(size_t i, cubic x)
{
    const equation mean = equation_of(i, i);
    x[0] = -(x[1] * mean[0] + x[2] * mean[1] + x[3] * mean[2]);
    const double leaked = d_leaks[i] * d_lives[i];
    const double share = admissible(x, d_levels[i] - d_rests[i], leaked);
    const bool usable = (std::abs(x[0] * share) < infinity) & (leaked < longest_memory);

    // From s to the time since the interval began: s = scale u - 1.
    const double scale = 2 / (d_ends[i] - d_begins[i]);
    d_cubics[0][i] = d_levels[i] + (usable ? share * (x[0] - x[1] + x[2] - x[3]) : 0);
    d_cubics[1][i] = usable ? share * (x[1] - 2 * x[2] + 3 * x[3]) * scale : 0;
    d_cubics[2][i] = usable ? share * (x[2] - 3 * x[3]) * scale * scale : 0;
    d_cubics[3][i] = usable ? share * x[3] * scale * scale * scale : 0;
}

void smooth_reader::join_points(size_t i)
{
    const auto slope = [](const interval& of) {
        return (of.level - of.rest) / of.length();
    };
    const interval own = held(i);
    const double length = own.length();
    // A neighbour counts unless a jump lies between. Without one, the other serves twice.
    const interval left = i > 0 ? held(i - 1) : own;
    const interval right = i + 1 < d_count ? held(i + 1) : own;
    const bool has_left = i > 0 && left.is_point() && left.level == own.rest;
    const bool has_right = i + 1 < d_count && right.is_point() && right.rest == own.level;
    const double early = (slope(own) - slope(left)) / (left.length() + length);
    const double late = (slope(right) - slope(own)) / (length + right.length());
    const double twist = has_left && has_right
                             ? (late - early) / (left.length() + length + right.length())
                             : 0;
    const double bend = has_left ? early + twist * left.length() : has_right ? late : 0;

    // The cubic is the chord plus u (u - length) (bend + twist u), as far as that would
    // have made no pulse.
    double share = 1;
    for (const double w : { 0.25, 0.5, 0.75, 0.9 }) {
        const double u = w * length;
        const double steps =
            u * (u - length) * (bend + twist * u) / (own.level - own.rest);
        share = smaller(share, (steps > 0 ? 1 - w : 1 + w) / std::abs(steps));
    }
    const bool usable = std::isfinite(share * (bend + twist * length) * length * length);
    d_cubics[0][i] = own.rest;
    d_cubics[1][i] = slope(own) - (usable ? share * bend * length : 0);
    d_cubics[2][i] = usable ? share * (bend - twist * length) : 0;
    d_cubics[3][i] = usable ? share * twist : 0;
}

void smooth_reader::emit(bool run_ends)
{
    const size_t inner_end = d_count - std::min(d_count, reach);
    const size_t end = run_ends ? d_count : inner_end;
    if (end > d_done) {
        vectorized([this, inner_end] {
            weigh();
            for (size_t i = reach; i < inner_end; i++) {
                keep(i,
                     fit({ equation_of(i - 2, i),
                           equation_of(i - 1, i),
                           equation_of(i, i),
                           equation_of(i + 1, i),
                           equation_of(i + 2, i) }));
            }
        });
    }
    for (size_t i = d_done; i < end; i++) {
        const size_t neighbours = std::min(i, d_count - 1 - i);
        if (held(i).is_point()) {
            join_points(i);
        } else if (neighbours == 0) {
            keep(i, {});
        } else if (neighbours < reach) {
            const equation own = equation_of(i, i);
            keep(i,
                 { 0,
                   safe_slope(divided(equation_of(i - 1, i), own, 0)[rhs],
                              divided(own, equation_of(i + 1, i), 0)[rhs]),
                   0,
                   0 });
        }
    }
    pass_on(d_done, end);

    const size_t spent = run_ends ? d_count : end - std::min(end, reach);
    for (column* values :
         { &d_begins, &d_ends, &d_lives, &d_leaks, &d_levels, &d_rests }) {
        std::memmove(
            values->data(), values->data() + spent, (d_count - spent) * sizeof(double));
    }
    d_count -= spent;
    d_done = end - spent;
}

double smooth_reader::hold_back(const train_params& params) const
{
    return reader::hold_back(params) + reach * params.in_periods().max_interval;
}

void smooth_reader::shift(double items)
{
    reader::shift(items);
    for (size_t i = 0; i < d_count; i++) {
        d_begins[i] -= items;
        d_ends[i] -= items;
    }
}

} // namespace gr::ifc::kernel
