// SPDX-License-Identifier: GPL-3.0-or-later
// The firer's bookkeeping. Its mathematics is in firer_crossings.cc.
#include <gnuradio/ifc/kernel/firer.h>
#include <gnuradio/ifc/kernel/interruption.h>

#include "level_firer.h"
#include "steady_state.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {
//! Saturations closer than this many periods are one.
constexpr double saturation_spacing = 1024;
//! Stands in for no limit, and leaves room to square.
constexpr double largest_input = 1e150;
} // namespace

firer::firer(reading how, const context& where, double start)
    : d_how(how),
      d_where(where),
      d_tuned(std::make_unique<level_firer>(where)),
      d_stamper(where),
      d_now(start)
{
    d_train.origin = where.origin();
    d_train.horizon = start;
}

firer::firer(firer&&) noexcept = default;
firer::~firer() = default;

void firer::adopt(const train_params& params)
{
    d_tuned->forget();
    d_params = params;
    d_model = d_how.model(params, d_where);
    d_gain = 1 / d_model.threshold;
    const bool bounded =
        !d_where.streaming || d_model.refractory * max_pulses_per_sample >= 1;
    d_limit = bounded ? largest_input : max_pulses_per_sample;
    d_floor =
        bounded ? -d_limit : -d_limit * (d_model.least_threshold() / d_model.threshold);
    d_stamper.set_period(d_model.clock);
    d_requested.reset();
    set_bounds();
}

void firer::set_bounds()
{
    constexpr double never = 1e300; // finite, so that a leak of 0 times it is 0
    const bool one_sided = d_model.model == models::asdm;
    d_above = one_sided && d_model.bias < 0 ? never : d_dice.threshold;
    d_below = one_sided && d_model.bias > 0
                  ? never
                  : d_model.threshold_for(-1) / d_model.threshold * d_dice.threshold;
}

void firer::restart(event kind, const train_params& params)
{
    end_segment();
    if (d_keeps_ticks && d_started) {
        d_stamper.run_through(
            d_train.origin, d_now, params.samp_rate / d_params.samp_rate);
    }
    if (params.self_ranging()) {
        restart_steady(kind, params);
    } else {
        d_steady.reset();
        adopt(params);
        d_train.add_mark(kind, d_now, params);
    }
    d_started = true;
    d_paused = false;
    d_fired = false;
    d_v = d_steady || params.model == models::delta ? 0 : d_model.initial * d_gain;
    if (flawed()) {
        d_v = std::clamp(d_v, -d_below, d_above);
        if (d_steady) {
            d_where.report(severity::warning,
                           "flaws",
                           "a steady train has no jitter, threshold_noise or loss; give "
                           "a threshold");
        }
    }
    d_dead = 0;
    d_levelled = false;
    d_began = d_last = d_train.horizon = d_now;
    d_marked = d_earliest = d_stamper.at_or_after(d_train.origin, d_now);
    d_drift = 0;
}

void firer::request(const train_params& params)
{
    d_requested.reset();
    if (params.for_change() == d_params.for_change() || d_steady) {
        return;
    }
    d_requested = params;
    // An empty integrator is as good as a pulse, unless a refractory period has begun.
    if (d_v == 0 && (!d_fired || params.refractory == d_params.refractory)) {
        adopt_requested();
    }
}

void firer::adopt_requested()
{
    if (!d_requested) {
        return;
    }
    publish();
    const double area = d_v * d_model.threshold;
    const double direction = d_model.bias;
    adopt(train_params(*d_requested));
    d_model.bias = d_model.bias_for(direction);
    set_bounds();
    d_state.pass(event::change, d_model);
    d_v = std::abs(area) < d_model.threshold * bound(area) * (1 - tolerance)
              ? area * d_gain
              : 0;
    const double time = std::max(d_last, d_train.horizon);
    d_marked = d_earliest = std::max(d_earliest, time);
    d_train.add_mark(event::change, time, d_params.for_change());
}

void firer::begin_piece()
{
    if (d_requested && d_now - d_last >= d_model.max_interval) {
        adopt_requested();
    }
}

void firer::end_piece(double end, double reached)
{
    d_dead = std::max(reached - (end - d_now), 0.0);
    d_now = end;
    d_tuned->forget();
    if (std::abs(d_v) < negligible) {
        d_v = 0;
    }
}

double firer::stamp(double time)
{
    if (d_stamper.period() > 0) {
        time = d_stamper.nearest(d_train.origin, time);
        // One tick, reached from two epochs, may differ by a quantum.
        time = time - d_earliest < std::min(d_stamper.period() / 4, 4 * context::quantum)
                   ? d_earliest
                   : time;
    }
    d_fired = true;
    return d_last = d_earliest = std::max(time, d_earliest);
}

void firer::emit_flawed(double time, double polarity)
{
    double moved = time + d_where.snap(d_dice.late * d_params.samp_rate);
    if (d_model.refractory > 0 && d_fired) {
        // Jitter takes at most half of what the refractory period leaves of an interval.
        const double live = std::max(time - d_crossed - d_model.refractory, 0.0);
        moved = std::max(moved, d_where.snap(d_last + d_model.refractory + live / 2));
    }
    d_crossed = time;
    if (!d_dice.lost) {
        moved = std::max(d_stamper.nearest(d_train.origin, moved), d_marked);
        // The times are kept sorted. The polarities keep their own order.
        d_train.push(moved, static_cast<int8_t>(polarity));
        double* last = d_train.times.end() - 1;
        std::rotate(std::upper_bound(d_train.times.begin(), last, moved), last, last + 1);
        d_last = d_earliest = std::max(moved, d_earliest);
    }
    d_fired = true;
    d_dice.roll();
    set_bounds();
}

bool firer::emit(double u, double polarity)
{
    if (flawed()) {
        emit_flawed(d_now + d_where.snap(u), polarity);
    } else {
        d_train.push(stamp(d_now + d_where.snap(u)), static_cast<int8_t>(polarity));
    }
    checkpoint(d_train.size());
    d_v = 0;
    const bool turning = d_model.model == models::asdm;
    if (turning) {
        d_model.bias = -d_model.bias;
        set_bounds();
    }
    const bool changing = d_requested.has_value();
    adopt_requested();
    return changing || turning || flawed();
}

double firer::limited(double level)
{
    const double x = (level + d_model.bias) * d_gain;
    if (x >= d_floor && x <= d_limit) {
        return x;
    }
    if (std::isnan(x)) {
        return 0;
    }
    if (d_where.streaming && d_limit == max_pulses_per_sample) {
        saturate();
    }
    return x < 0 ? d_floor : d_limit;
}

void firer::saturate()
{
    if (d_now - d_saturated > saturation_spacing) {
        d_train.saturations.push_back(d_train.origin +
                                      static_cast<int64_t>(std::ceil(d_now)));
        d_where.report(severity::warning,
                       "saturation",
                       "saturated at the limit of " + show(d_limit) +
                           " pulses a sample; raise the threshold (" +
                           show(d_params.least_threshold()) + ") or lower the signal");
    }
    d_saturated = d_now;
}

void firer::skip(double time) { d_now = std::max(d_now, time); }

void firer::end_segment()
{
    while (d_steady && (!d_steady->cells.empty() || d_steady->opening)) {
        fire_queued_window();
    }
    // The clock may have rounded the last pulses up, past the end.
    double last =
        std::max(d_stamper.at_or_before(d_train.origin, d_now), d_train.horizon);
    const auto later =
        std::partition_point(d_train.marks.begin(),
                             d_train.marks.end(),
                             [this](const mark& m) { return m.time <= d_now; });
    last = later == d_train.marks.begin() ? last : std::max(last, later[-1].time);
    double* late = std::upper_bound(d_train.times.begin(), d_train.times.end(), d_now);
    last = late == d_train.times.begin() ? last : std::max(last, late[-1]);
    std::fill(late, d_train.times.end(), last);
    std::for_each(later, d_train.marks.end(), [=](mark& m) { m.time = last; });
}

void firer::close()
{
    end_segment();
    d_train.horizon = d_now;
    d_train.closed = true;
}

void firer::publish()
{
    const double fired = d_steady && !d_paused ? d_steady->cells.start : d_now;
    const double jitter = d_steady ? 0 : d_dice.wanted().jitter * d_params.samp_rate;
    const double sure = fired - d_where.snap(flaws::jitter_reach * jitter);
    d_train.horizon =
        std::max(d_train.horizon, d_stamper.at_or_before(d_train.origin, sure));
}

void firer::shift(double items)
{
    d_train.shift(items);
    d_now -= items;
    d_began -= items;
    d_last -= items;
    d_earliest -= items;
    d_marked -= items;
    d_crossed -= items;
    d_saturated -= items;
    if (d_steady) {
        d_steady->cells.shift(items);
    }
}

} // namespace gr::ifc::kernel
