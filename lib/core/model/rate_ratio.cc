// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/rate_ratio.h>

#include <numeric>
#include <stdexcept>

namespace gr::ifc::kernel {

rate_ratio::rate_ratio(int interpolation, int decimation)
{
    const int common =
        interpolation > 0 && decimation > 0 ? std::gcd(interpolation, decimation) : 1;
    const auto checked = [common](const std::string& name, int value) {
        if (value < 1 || value / common > largest) {
            throw std::invalid_argument(name + " must be a whole number from 1 to " +
                                        std::to_string(largest) + ", not " +
                                        std::to_string(value));
        }
        return value / common;
    };
    d_up = checked("interpolation", interpolation);
    d_down = checked("decimation", decimation);
}

double rate_ratio::scaled(double value) const
{
    return value * static_cast<double>(d_up) / static_cast<double>(d_down);
}

int64_t rate_ratio::rounded(int64_t item, int64_t bias) const
{
    const int64_t rounds = item / d_down - (item % d_down < 0 ? 1 : 0);
    return rounds * d_up + ((item - rounds * d_down) * d_up + bias) / d_down;
}

anchor rate_ratio::tied_to(const anchor& clock, int64_t item) const
{
    // Both items lie on a stream that is `up` times as fast as the input.
    const int64_t rounds = clock.item / d_down;
    const int64_t apart =
        (item - rounds * d_up) * d_down - (clock.item - rounds * d_down) * d_up;
    return { item,
             clock.time.after(apart, clock.samp_rate * static_cast<double>(d_up)),
             scaled(clock.samp_rate) };
}

} // namespace gr::ifc::kernel
