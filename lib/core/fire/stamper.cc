// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/stamper.h>

#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {
//! In ticks. Keeps a time that is meant to lie on a tick or midway from falling short.
constexpr double tick_slack = 1e-6;
} // namespace

void stamper::set_period(double period)
{
    // A clock finer than the times themselves changes nothing.
    d_period = period < (d_where.streaming ? context::quantum : 1e-200) ? 0 : period;
    d_epoch = infinity;
}

void stamper::run_through(int64_t origin, double time, double stretch)
{
    d_zero += (static_cast<double>(origin) + time - d_zero) * (1 - stretch);
    d_epoch = infinity;
}

double stamper::at_or_before(int64_t origin, double time)
{
    return std::min(tick(origin, time, 0), time);
}

double stamper::at_or_after(int64_t origin, double time)
{
    return std::max(tick(origin, time, 1 - 2 * tick_slack), time);
}

size_t stamper::round_apart(int64_t origin, double* times, size_t n) const
{
    const double base = d_epoch - static_cast<double>(origin);
    if (d_where.streaming &&
        !(times[0] >= base && times[n - 1] < base + context::epoch)) {
        return 0;
    }
    return vectorized(
        [=, period = d_period, phase = d_phase, rounder = d_where.rounder()] {
            const double least = 2 * period + 8 * context::quantum;
            int64_t near = 0;
            for (size_t i = 0; i < n; i++) {
                near += times[i] - (times - 1)[i] > least ? 0 : 1;
            }
            if (near > 0) {
                return size_t{ 0 };
            }
            const double zero = d_where.streaming ? base : 0;
            for (size_t i = 0; i < n; i++) {
                const double ticks =
                    std::floor((times[i] - zero + phase) / period + 0.5 + tick_slack);
                times[i] = zero + ((ticks * period - phase + rounder) - rounder);
            }
            return n;
        });
}

double stamper::tick(int64_t origin, double time, double bias)
{
    if (d_period == 0) {
        return time;
    }
    // Counting from the time's own epoch keeps the result the same for any origin.
    const double base =
        d_where.streaming ? std::floor(time / context::epoch) * context::epoch : 0;
    if (const double epoch = static_cast<double>(origin) + base; epoch != d_epoch) {
        d_epoch = epoch;
        d_phase = std::fmod(epoch, d_period) - std::fmod(d_zero, d_period);
    }
    const double ticks =
        std::floor((time - base + d_phase) / d_period + bias + tick_slack);
    return base + d_where.snap(ticks * d_period - d_phase);
}

} // namespace gr::ifc::kernel
