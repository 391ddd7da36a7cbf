// SPDX-License-Identifier: GPL-3.0-or-later
#include "interval_reader.h"
#include "model/ties.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::ifc::kernel {

void interval_reader::measure_each(const double* times,
                                   const int8_t* polarities,
                                   size_t n)
{
    for (size_t i = 0; i < n;) {
        // A coarse clock gives several pulses one time. They share the interval.
        size_t next = i + 1;
        while (next < n && times[next] == times[i]) {
            next++;
        }
        const double opened = i == 0 ? d_opened : times[i - 1];
        if (d_model.model == models::delta) {
            measure_point(opened, times[i], polarities + i, next - i);
        } else {
            measure(opened, i > 0 || d_after_pulse, times[i], polarities + i, next - i);
        }
        i = next;
    }
}

double interval_reader::begin_of(double opened, double closed) const
{
    const double longest = d_model.max_interval;
    return exceeds(closed - opened, longest) ? closed - longest : opened;
}

void interval_reader::measure_point(double opened,
                                    double closed,
                                    const int8_t* polarities,
                                    size_t n)
{
    // More pulses at one time are a jump, which follows the first.
    d_state.step(polarities[0]);
    const double begin = begin_of(opened, closed);
    if (closed > std::max(begin, covered())) {
        if (begin > opened) {
            silence(begin);
        }
        take({ begin, closed, 0, 0, d_state.level(), d_rest });
    }
    d_state.pass(polarities + 1, n - 1);
    d_rest = d_state.level();
}

void interval_reader::pause(double begin, bool after_pulse)
{
    if (after_pulse && d_model.restless()) {
        d_where.report(severity::warning,
                       "pause",
                       std::string(d_model.steady() ? "a steady" : "an ASDM's") +
                           " train paused for longer than max_interval, and reads as 0 "
                           "there; if its signal was at minus the bias, raise the bias");
    }
    silence(begin);
}

void interval_reader::measure(
    double opened, bool after_pulse, double closed, const int8_t* polarities, size_t n)
{
    const double net = std::accumulate(polarities, polarities + n, 0.0);
    const double pairs = (static_cast<double>(n) - std::abs(net)) / 2;
    const double threshold = d_model.threshold_for(net);
    d_owed += pairs * (d_model.threshold - d_model.threshold_for(-1));
    const double initial = d_state.initial();
    d_state.step(net);

    const double begin = begin_of(opened, closed);
    if (closed <= std::max(begin, covered())) {
        d_owed += net * threshold - initial;
        return;
    }
    if (begin > opened) {
        pause(begin, after_pulse);
    }
    d_owed -= std::abs(net) == 1 ? 0 : initial;

    interval next{ begin, closed, closed - begin,
                   0,     0,      0 - d_model.bias_for(polarities[0]) };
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
        const double left =
            count == 1 && initial != 0
                ? initial * std::exp(-d_model.leak * std::max(length - dead, 0.0))
                : 0;
        next.level +=
            (std::copysign(threshold, net) - left) / leaky_gain(d_model.leak, each);
        if (count == 1) {
            next.live = live;
            next.leak = d_model.leak;
        } else if (after_pulse && begin == opened && length > 2 * d_model.refractory) {
            next.live -= d_model.refractory;
        }
    }
    next.level += next.rest;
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
