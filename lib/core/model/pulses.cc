// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/pulses.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

wall_time wall_time::after(int64_t items, double samp_rate) const
{
    // Whole seconds are split off first; the fused remainder is exact.
    const auto count = static_cast<double>(items);
    const double whole = std::floor(std::clamp(count / samp_rate, -0x1p62, 0x1p62));
    const double rest = fraction + std::fma(-whole, samp_rate, count) / samp_rate;
    const double carry = std::floor(std::clamp(rest, -2.0, 2.0));
    return { seconds + static_cast<uint64_t>(static_cast<int64_t>(whole + carry)),
             std::clamp(rest - carry, 0.0, 1 - 0x1p-53) };
}

double wall_time::since(const wall_time& earlier) const
{
    return static_cast<double>(static_cast<int64_t>(seconds - earlier.seconds)) +
           (fraction - earlier.fraction);
}

void pulse_queue::drop(size_t n)
{
    times.drop(n);
    polarities.drop(n);
    first += n;
}

void pulse_queue::drop_after(double time)
{
    const size_t kept =
        std::upper_bound(times.begin(), times.end(), time) - times.begin();
    times.truncate(kept);
    polarities.truncate(kept);
    while (!marks.empty() && (marks.back().time > time || marks.back().index > total())) {
        marks.pop_back();
    }
}

size_t pulse_queue::run_before(double time, bool inclusive) const
{
    const double* begin = times.begin();
    const double* end =
        marks.empty() ? times.end() : begin + (marks.front().index - first);
    return (inclusive ? std::upper_bound(begin, end, time)
                      : std::lower_bound(begin, end, time)) -
           begin;
}

const mark* pulse_queue::mark_before(double time) const
{
    const bool due =
        !marks.empty() && marks.front().index == first && marks.front().time < time;
    return due ? &marks.front() : nullptr;
}

void pulse_queue::shift(double items)
{
    for (double& time : times) {
        time -= items;
    }
    for (mark& m : marks) {
        m.time -= items;
    }
    horizon -= items;
    origin += static_cast<int64_t>(items);
}

} // namespace gr::ifc::kernel
