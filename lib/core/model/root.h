// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <utility>

namespace gr::ifc::kernel {

/*!
 * The zero of a function that rises through it once in [low, high], by Newton's method
 * kept inside the bracket. \p f returns the value and the slope.
 */
template <class F>
double rising_root(F f, double low, double high, double guess)
{
    // A Newton step this small leaves an error of about its square.
    const double last_step = 0x1p-22 * (high - low);
    const double close_enough = 0x1p-44 * (high - low);
    double u = guess > low && guess < high ? guess : (low + high) / 2;
    for (int i = 0; i < 64 && high - low > close_enough; i++) {
        const auto [value, slope] = f(u);
        low = value < 0 ? u : low;
        high = value < 0 ? high : u;
        const double next = u - value / slope;
        if (!(next >= low && next <= high)) {
            u = (low + high) / 2;
        } else if (std::abs(next - u) <= last_step) {
            return next;
        } else {
            u = next;
        }
    }
    return u;
}

} // namespace gr::ifc::kernel
