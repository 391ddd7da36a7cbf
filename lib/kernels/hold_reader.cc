// SPDX-License-Identifier: GPL-3.0-or-later
#include "hold_reader.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

void hold_reader::intervals(const double* times, const int8_t* polarities, size_t n)
{
    for (size_t i = 0; i < n;) {
        // A coarse clock gives several pulses one time. They share the interval.
        size_t next = i;
        double net = 0;
        while (next < n && times[next] == times[i]) {
            net += polarities[next++];
        }
        interval(i == 0 ? d_opened : times[i - 1], i > 0 || d_after_pulse, times[i], net);
        i = next;
    }
}

void hold_reader::interval(double opened, bool after_pulse, double closed, double net)
{
    const double begin = std::max(opened, closed - d_model.max_interval);
    if (closed <= std::max(begin, d_pieces.horizon())) {
        d_owed += net * d_model.threshold;
        return;
    }
    if (begin > opened) {
        silence(begin);
    }

    double level = d_owed / (closed - begin);
    d_owed = 0;
    if (net != 0) {
        const double count = std::abs(net);
        const double length = closed - opened;
        const double dead = d_model.refractory * (after_pulse ? count : count - 1);
        // Rounded timestamps can leave less than the refractory period between pulses.
        const double least =
            std::min(length, std::max(d_model.clock / 2, dead * 0x1p-30));
        const double live =
            std::min(std::max(length - dead, least), d_model.max_interval);
        const double each = live / count;
        const double gain =
            d_model.leak == 0 ? each : -std::expm1(-d_model.leak * each) / d_model.leak;
        level += std::copysign(d_model.threshold, net) / gain;
    }
    const double grain = d_where.grain();
    d_pieces.push_level(closed, level, closed - begin > grain ? grain : infinity);
}

} // namespace gr::ifc::kernel
