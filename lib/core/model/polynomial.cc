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

double leak_moment(int k, double z)
{
    // The sum of (-z)^j k! / (k + j + 1)!, four terms at a time.
    const double* r = &reciprocal[k + 1];
    double sum = 0;
    double term = r[0];
    for (int j = 0; j < series_terms && term > 0x1p-56; j += 4, r += 4) {
        const double two = z * z * (r[1] * r[2]);
        sum += term * ((1 - z * r[1]) + two * (1 - z * r[3]));
        term *= two * (z * z * (r[3] * r[4]));
    }
    return sum;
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
