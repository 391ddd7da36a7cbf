// SPDX-License-Identifier: GPL-3.0-or-later
#include "interval_reader.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

void interval_reader::measure_each(const double* times,
                                   const int8_t* polarities,
                                   size_t n)
{
    for (size_t i = 0; i < n;) {
        // A coarse clock gives several pulses one time. They share the interval.
        size_t next = i;
        double net = 0;
        while (next < n && times[next] == times[i]) {
            net += polarities[next++];
        }
        measure(i == 0 ? d_opened : times[i - 1], i > 0 || d_after_pulse, times[i], net);
        i = next;
    }
}

void interval_reader::measure(double opened, bool after_pulse, double closed, double net)
{
    const double begin = std::max(opened, closed - d_model.max_interval);
    if (closed <= std::max(begin, covered())) {
        d_owed += net * d_model.threshold;
        return;
    }
    if (begin > opened) {
        if (after_pulse && d_model.steady()) {
            d_where.report(severity::warning,
                           "pause",
                           "a steady train paused for longer than max_interval, and "
                           "reads as 0 there; "
                           "if its signal was at minus the bias, raise the bias");
        }
        silence(begin);
    }

    interval next{ begin, closed, closed - begin, 0, 0 };
    if (d_owed != 0) {
        next.level = d_owed / next.length();
        d_owed = 0;
    }
    if (net != 0) {
        const double count = std::abs(net);
        const double length = closed - opened;
        const double dead = d_model.refractory * (after_pulse ? count : count - 1);
        // Rounded timestamps can leave less than the refractory period between pulses.
        const double least =
            std::min(length, std::max(d_model.clock / 2, dead * 0x1p-30));
        const double live =
            std::min(std::max(length - dead, least), d_model.max_interval);
        const double each = count == 1 ? live : live / count;
        next.level +=
            std::copysign(d_model.threshold, net) / leaky_gain(d_model.leak, each);
        if (count == 1) {
            next.live = live;
            next.leak = d_model.leak;
        }
    }
    next.level -= d_model.bias;
    take(next);
}

void interval_reader::push(double begin, double end, const polynomial& x)
{
    const double grain = d_where.grain();
    const bool is_long = end - begin > grain;
    if (!is_long && begin == d_pieces.horizon() && begin < end) {
        d_pieces.push(end, x);
        return;
    }
    for (double now = d_pieces.horizon(); now < end; now = d_pieces.horizon()) {
        const double cut = is_long ? (std::floor(now / grain) + 1) * grain : end;
        d_pieces.push(std::min(cut, end), x.shifted(now - begin));
    }
}

} // namespace gr::ifc::kernel
