// SPDX-License-Identifier: GPL-3.0-or-later
#include "settling.h"
#include "model/ties.h"

#include <algorithm>

namespace gr::ifc::kernel {

namespace {

//! A level goes as 1 / live, so rounding raises its mean. This keeps that under 1 %.
constexpr double pooling_factor = 32;
constexpr size_t most_pooled = 1024;

struct tick_run {
    double* times;
    const int8_t* polarities;
    size_t n;
    double limit;  //!< no time may pass it
    bool complete; //!< nothing more comes before the limit
    const train_params& model;
    const context& where;

    //! The first pulse after the tick of pulse \p i.
    size_t after(size_t i) const
    {
        const double time = times[i];
        while (i < n && times[i] == time) {
            i++;
        }
        return i;
    }
    //! How far the outer pulses of a tick probably lay from it.
    double reach(size_t count) const
    {
        return model.clock * (0.5 - 0.5 / static_cast<double>(count));
    }
    //! The likely time of the last of the pulses from \p i to \p end, which share a tick.
    double close(size_t i, size_t end) const
    {
        const double most = end < n ? times[i] + (times[end] - times[i]) / 2 : limit;
        return times[i] + where.snap(std::clamp(most - times[i], 0.0, reach(end - i)));
    }
    bool is_known(size_t i) const { return complete || times[i] + model.clock < limit; }
    bool is_resolved(double length, size_t count) const
    {
        const double dead = model.refractory * static_cast<double>(count);
        const double live = length - dead;
        return live > 0 &&
               live * live * length >= pooling_factor * model.clock * model.clock * dead;
    }

    //! Each of these settles the pulses from \p i to the one that it returns.
    size_t spread(size_t i, double opened) const;
    size_t pool(size_t i, double opened) const;
};

size_t tick_run::spread(size_t i, double opened) const
{
    const size_t end = after(i);
    const double last = close(i, end);
    const double first = std::min(std::max(times[i] - reach(end - i), opened), last);
    for (size_t k = i; k + 1 < end; k++) {
        const double share =
            static_cast<double>(k - i) / static_cast<double>(end - i - 1);
        times[k] = last - where.snap((last - first) * (1 - share));
    }
    times[end - 1] = last;
    return end;
}

size_t tick_run::pool(size_t i, double opened) const
{
    size_t end = after(i);
    double closed = close(i, end);
    while (model.refractory > 0 && !is_resolved(closed - opened, end - i)) {
        // Lengths, so that rounding decides no tie with a tick.
        const auto is_late = [&](double time) {
            return exceeds(time - opened, model.max_interval) ||
                   exceeds(time - closed, model.refractory + 8 * model.clock);
        };
        if (end == n ? !complete && !is_late(limit)
                     : !is_known(end) && !is_late(times[end])) {
            return i;
        }
        const size_t next = end < n ? after(end) : n;
        if (end == n || end - i >= most_pooled || is_late(times[end]) ||
            is_late(close(end, next)) || polarities[next - 1] != polarities[i] ||
            is_resolved(close(end, next) - closed, next - end)) {
            const double live =
                closed - opened - model.refractory * static_cast<double>(end - i);
            if (end - i >= 64 && live < 2 * model.clock) {
                where.report(
                    severity::warning,
                    "refractory",
                    "the pulses come so nearly a refractory period apart that the "
                    "clock cannot tell the level; raise the threshold, or shorten "
                    "the clock");
            }
            break;
        }
        closed = close(end, next);
        end = next;
    }
    std::fill(times + i, times + end, closed);
    return end;
}

} // namespace

double settled_clock(const train_params& model)
{
    // An ASDM's signal is in the lengths of its intervals, which rounding does not bias.
    const bool fine = model.steady() && model.clock <= model.grid * longest_steady_clock;
    return fine || model.model == models::asdm ? 0 : model.clock;
}

double longest_unsettled(const train_params& model)
{
    const double clock = settled_clock(model);
    const double pooled = (most_pooled + 1) * model.refractory + 16 * clock;
    return 2 * clock +
           (clock * model.refractory > 0 ? std::min(pooled, longest_hold_back) : 0);
}

size_t settle_ticks(pulse_queue& train,
                    size_t n,
                    double opened,
                    const train_params& model,
                    const context& where)
{
    if (settled_clock(model) == 0) {
        return n;
    }
    const bool marked = !train.marks.empty() &&
                        train.marks.front().time < train.horizon &&
                        train.marks.front().index <= train.first + n;
    const tick_run run{ train.times.begin(),
                        train.polarities.begin(),
                        n,
                        marked ? train.marks.front().time : train.horizon,
                        marked || train.closed,
                        model,
                        where };
    size_t i = 0;
    while (i < n && run.is_known(i)) {
        const double last = i > 0 ? run.times[i - 1] : opened;
        const size_t next =
            model.model == models::delta ? run.spread(i, last) : run.pool(i, last);
        if (next == i) {
            break;
        }
        i = next;
    }
    return i;
}

} // namespace gr::ifc::kernel
