// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/polynomial.h>

#include "root.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

constexpr int series_terms = 64;

constexpr auto reciprocal = [] {
    std::array<double, max_degree + series_terms + 2> table{};
    for (size_t k = 1; k < table.size(); k++) {
        table[k] = 1.0 / static_cast<double>(k);
    }
    return table;
}();

} // namespace

polynomial polynomial::derivative() const
{
    polynomial slope{ std::max(degree - 1, 0) };
    for (int k = 1; k <= degree; k++) {
        slope.c[k - 1] = k * c[k];
    }
    return slope;
}

double polynomial::integrate_leaky(double v, double leak, double u) const
{
    // m[k] is the integral of w^k exp(-z (1 - w)) over [0, 1]. The recurrence
    // z m[k] = 1 - k m[k - 1] is stable upwards for large z and downwards for small.
    const double z = leak * u;
    std::array<double, max_degree + 1> m{};
    double decay = 0;
    if (z > degree + 1) {
        decay = std::exp(-z);
        m[0] = (1 - decay) / z;
        for (int k = 1; k <= degree; k++) {
            m[k] = (1 - k * m[k - 1]) / z;
        }
    } else {
        double term = reciprocal[degree + 1];
        for (int j = 0; j < series_terms && std::abs(term) > 0x1p-60; j++) {
            m[degree] += term;
            term *= -z * reciprocal[degree + j + 2];
        }
        for (int k = degree; k >= 1; k--) {
            m[k - 1] = (1 - z * m[k]) * reciprocal[k];
        }
        decay = 1 - z * m[0];
    }
    double sum = 0;
    for (int k = degree; k >= 0; k--) {
        sum = (sum + c[k] * m[k]) * u;
    }
    return v * decay + sum;
}

int polynomial::crossings(double level, double length, double* places) const
{
    if (std::abs(c[0] - level) >= swing(length)) {
        return 0;
    }
    if (degree == 1) {
        places[0] = (level - c[0]) / c[1];
        return places[0] > 0 ? 1 : 0;
    }
    // Between two turning points there is at most one crossing.
    const polynomial slope = derivative();
    std::array<double, max_degree + 1> turns{};
    const int turn_count = slope.crossings(0, length, turns.data());
    turns[turn_count] = length;

    int count = 0;
    double low = 0;
    for (int i = 0; i <= turn_count; i++) {
        const double high = turns[i];
        const double before = (*this)(low)-level;
        const double after = (*this)(high)-level;
        if ((before < 0) != (after < 0)) {
            const double sign = before < 0 ? 1 : -1;
            places[count++] = rising_root(
                [&](double u) {
                    return std::pair(sign * ((*this)(u)-level), sign * slope(u));
                },
                low,
                high,
                low + (high - low) * before / (before - after));
        }
        low = high;
    }
    return count;
}

} // namespace gr::ifc::kernel
