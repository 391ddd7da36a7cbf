// SPDX-License-Identifier: GPL-3.0-or-later
// Inside an interval, s runs from -1 to 1. The signal is the interval's level plus a
// deviation, a polynomial in s whose weighted mean is 0.
#include "smooth_reader.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

using weighted_interval = smooth_reader::weighted_interval;
using cubic = std::array<double, 4>;

//! A pulse says next to nothing of the start of an interval of more time constants.
constexpr double longest_memory = 3;
//! The roughness at which the fit counts for half. A step has 1 or more.
constexpr double half_trust = 0.4;
//! How far past the threshold the running area may seem to go, judged at three points.
constexpr double area_slack = 1.2;

//! One pulse's equation: the means of s^1 to s^4 under its weight, then its level.
using equation = std::array<double, 5>;
constexpr size_t rhs = 4;

equation equation_of(const weighted_interval& other, const interval& own, double scale)
{
    const double c = (other.end - own.end + other.centre) * scale + 1;
    const double m2 = other.second * (scale * scale);
    const double m3 = other.third * (scale * scale * scale);
    const double m4 = other.fourth * (scale * scale) * (scale * scale);
    return { c,
             c * c + m2,
             c * (c * c + 3 * m2) + m3,
             c * (c * (c * c + 6 * m2) + 4 * m3) + m4,
             other.level };
}

//! The divided difference that leaves \p column at 1.
equation divided(const equation& left, const equation& right, size_t column)
{
    const double scale = 1 / (right[column] - left[column]);
    equation result{};
    for (size_t k = column + 1; k <= rhs; k++) {
        result[k] = (right[k] - left[k]) * scale;
    }
    return result;
}

//! The gentler of two slopes, or none at a peak.
double safe_slope(double left, double right)
{
    return std::max(std::min(left, right), 0.0) + std::min(std::max(left, right), 0.0);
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
    const double variation = inner + std::min(inner, step(0) + step(3));
    double doubt = (miss(e[0]) + miss(e[4])) / (half_trust * variation);
    doubt *= doubt;
    doubt *= doubt;
    const double trust = 1 / (1 + doubt * doubt);

    const double slope = safe_slope(d1[1][rhs], d1[2][rhs]);
    if (!(trust > 0)) {
        return { 0, slope, 0, 0 };
    }
    // 6/7 s^2 is the closest that a cubic comes to s^4.
    return { 0, slope + trust * (c1 - slope), trust * (c2 + c4 * (6.0 / 7)), trust * c3 };
}

//! The share of a deviation to keep, given that no pulse came inside the interval.
double admissible(const cubic& x, double level, double leaked)
{
    // The running area is (1 + s) level + extra(s), and must stay within +-2 level,
    // plus what leaks away.
    double worst = 0;
    for (const double s : { -0.5, 0.0, 0.5 }) {
        const double extra = x[0] * (s + 1) + x[1] * ((s * s - 1) / 2) +
                             x[2] * ((s * s * s + 1) / 3) +
                             x[3] * ((s * s * s * s - 1) / 4);
        const double ahead = level < 0 ? -extra : extra;
        worst = std::max({ worst, ahead * (1 / (1 - s)), -ahead * (1 / (3 + s)) });
    }
    const double room = (area_slack + leaked) * std::abs(level);
    return worst <= room ? 1 : (room / worst) * (room / worst);
}

} // namespace

smooth_reader::smooth_reader(reading how, const context& where, double start)
    : interval_reader(how, where, start)
{
    d_pieces.degree = 3;
}

void smooth_reader::take(const interval& next)
{
    // Cumulants of the weight exp(z w) on an interval of length 1, as series in z.
    const double z = std::min(next.leak * next.live, longest_memory);
    const double y = z * z;
    const double k1 =
        z * (1.0 / 12 - y * (1.0 / 720 - y * (1.0 / 30240 - y * (1.0 / 1209600))));
    const double k2 = 1.0 / 12 - y * (1.0 / 240 - y * (1.0 / 6048 - y * (1.0 / 172800)));
    const double k3 = -z * (1.0 / 120 - y * (1.0 / 1512 - y * (1.0 / 28800)));
    const double k4 = -1.0 / 120 + y * (1.0 / 504 - y * (1.0 / 5760));
    const double l = next.live;
    d_recent[d_count++ % d_recent.size()] = { next,
                                              l * (k1 - 0.5),
                                              l * l * k2,
                                              l * l * l * k3,
                                              l * l * l * l * (k4 + 3 * k2 * k2) };
    if (d_count > reach) {
        emit(d_count - 1 - reach);
    }
}

[[gnu::flatten]] void smooth_reader::emit(size_t i)
{
    const weighted_interval& own = at(i);
    const double scale = 2 / own.length();
    const auto neighbour = [&](size_t k) { return equation_of(at(k), own, scale); };
    const equation mean = neighbour(i);

    cubic x{};
    const size_t neighbours = std::min(i, d_count - 1 - i);
    if (neighbours >= reach) {
        x = fit({ neighbour(i - 2),
                  neighbour(i - 1),
                  mean,
                  neighbour(i + 1),
                  neighbour(i + 2) });
    } else if (neighbours == 1) {
        x[1] = safe_slope(divided(neighbour(i - 1), mean, 0)[rhs],
                          divided(mean, neighbour(i + 1), 0)[rhs]);
    }
    x[0] = -(x[1] * mean[0] + x[2] * mean[1] + x[3] * mean[2]);

    polynomial piece{ 3, { own.level } };
    const double share = admissible(x, own.level, own.leak * own.live);
    if (std::isfinite(x[0] * share) && own.leak * own.live < longest_memory) {
        // From s to the time since the interval began: s = scale u - 1.
        piece.c[0] += share * (x[0] - x[1] + x[2] - x[3]);
        piece.c[1] = share * (x[1] - 2 * x[2] + 3 * x[3]) * scale;
        piece.c[2] = share * (x[2] - 3 * x[3]) * scale * scale;
        piece.c[3] = share * x[3] * scale * scale * scale;
    }
    take_shaped(own, piece);
}

void smooth_reader::silence(double time)
{
    for (size_t i = d_count - std::min(d_count, reach); i < d_count; i++) {
        emit(i);
    }
    d_count = 0;
    end_run();
    reader::silence(time);
}

double smooth_reader::hold_back(const train_params& params) const
{
    return reader::hold_back(params) + reach * params.in_periods().max_interval;
}

void smooth_reader::shift(double items)
{
    reader::shift(items);
    for (weighted_interval& recent : d_recent) {
        recent.begin -= items;
        recent.end -= items;
    }
}

} // namespace gr::ifc::kernel
