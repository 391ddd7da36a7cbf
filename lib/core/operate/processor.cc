// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/processor.h>

#include "model/ties.h"
#include "read/sampler.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ifc::kernel {

namespace {
//! A train that ends within this many of its last interval has not fallen silent.
constexpr double ordinary_tail = 4;

int64_t item_from(int64_t origin, double time)
{
    return origin +
           static_cast<int64_t>(std::min(std::ceil(time - on_the_sample), 0x1p60));
}
} // namespace

processor::processor(std::unique_ptr<operation> op,
                     reading how,
                     std::optional<double> threshold,
                     const context& where,
                     double start)
    : d_op(std::move(op)),
      d_how(how),
      d_threshold(threshold),
      d_where(where),
      d_traits(d_op->traits()),
      d_sampling(d_traits.sampling),
      d_inputs(d_op->inputs()),
      d_results(d_op->outputs()),
      d_leader(d_op->inputs()),
      d_timekeeper(d_op->inputs())
{
    if (threshold) {
        require_positive("threshold", *threshold);
    }
    for (input_port& port : d_inputs) {
        port.train.origin = where.origin();
        port.train.horizon = start;
        port.source = reader::make(how, where, start);
        d_in.push_back(&port.source->pieces());
    }
    context outside = where;
    double first = start;
    if (d_sampling) {
        outside.first_item = d_sampling->ceil(item_from(where.origin(), start));
        first = outside.start();
    }
    for (piece_queue& result : d_results) {
        result.start = first;
        d_out.push_back(&result);
        d_outlets.emplace_back(how, outside, first);
    }
    d_op->enter(where);
    d_op->begin(start);
}

void processor::announce(const train_params& params)
{
    d_leader = 0;
    d_params = params;
}

void processor::adjust(const operation& fresh, std::optional<double> threshold)
{
    d_op->adopt(fresh);
    if (std::exchange(d_threshold, threshold) == threshold) {
        return;
    }
    const train_params params = output_params(d_params);
    for (outlet& out : d_outlets) {
        const firer& f = out.converter();
        if (!f.started() || out.train().closed) {
            continue;
        }
        if (params.self_ranging() == f.self_ranging() &&
            params.model == f.params().model) {
            out.request(params);
        } else {
            const bool stays = params.grid > 0 && params.grid == f.params().grid;
            out.restart(event::start, stays ? out.on_same_grid(params) : params);
        }
    }
}

void processor::count_only()
{
    for (outlet& out : d_outlets) {
        out.count_only();
    }
}

void processor::note_last_interval(size_t i)
{
    input_port& port = d_inputs[i];
    const pulse_queue& train = port.train;
    for (const mark& m : train.marks) {
        // A delta train's tail is a level, and no silence.
        port.max_interval =
            m.params.model == models::delta ? 0 : m.params.in_periods().max_interval;
        if (port.last_pulse == -infinity) {
            port.last_pulse = port.pulse_before = m.time;
        }
    }
    // Pulses beyond the horizon do not count yet, and never will if the stream is cut.
    const double* end =
        train.closed
            ? std::upper_bound(train.times.begin(), train.times.end(), train.horizon)
            : std::lower_bound(train.times.begin(), train.times.end(), train.horizon);
    if (end != train.times.begin() && end[-1] > port.last_pulse) {
        const double* last = std::lower_bound(train.times.begin(), end, end[-1]);
        port.pulse_before = last == train.times.begin() ? port.last_pulse : last[-1];
        port.last_pulse = *last;
    }
    // Beyond max_interval, a stream has already passed the tail on as silence.
    const double tail = train.horizon - port.last_pulse;
    if (train.closed && exceeds(port.max_interval, tail)) {
        const double interval = port.last_pulse - port.pulse_before;
        d_op->ended(i,
                    port.last_pulse,
                    interval > 0 ? tail - ordinary_tail * interval : infinity);
    }
}

void processor::pass_saturations()
{
    while (const auto time = d_op->take_saturation(d_outlets[0].now())) {
        for (outlet& f : d_outlets) {
            auto& items = f.train().saturations;
            const int64_t item =
                f.train().origin + static_cast<int64_t>(std::ceil(*time));
            const auto place = std::lower_bound(items.begin(), items.end(), item);
            if (place == items.end() || *place != item) {
                items.insert(place, item);
            }
        }
    }
}

double processor::output_time(double time) const
{
    if (!d_sampling) {
        return time;
    }
    const int64_t item = d_sampling->ceil(item_from(d_inputs[0].train.origin, time));
    return static_cast<double>(item - output(0).origin);
}

double processor::look_ahead(double samp_rate) const
{
    const operation_traits now = d_op->traits();
    return now.look_ahead + std::min(now.seconds_ahead * samp_rate, longest_hold_back);
}

void processor::queue_event(const input_event& e)
{
    const auto sooner = [](const input_event& a, const input_event& b) {
        return std::pair(a.what.time, a.port) < std::pair(b.what.time, b.port);
    };
    d_events.insert(std::upper_bound(d_events.begin(), d_events.end(), e, sooner), e);
}

void processor::read_inputs()
{
    for (size_t i = 0; i < inputs(); i++) {
        input_port& port = d_inputs[i];
        note_last_interval(i);
        port.source->read(port.train, d_passed);
        if (port.train.closed) {
            d_end = std::min(d_end, output_time(port.train.horizon));
            const double rounding = d_sampling ? 1.0 + d_sampling->down() : 0;
            const double samp_rate = d_passed.empty() ? port.newest.samp_rate
                                                      : d_passed.back().params.samp_rate;
            port.source->pad(port.train.horizon + look_ahead(samp_rate) + rounding);
        }

        for (mark& m : d_passed) {
            const train_params before = std::exchange(port.newest, m.params);
            if (m.kind == event::start && m.index > 0 &&
                before.paused != m.params.paused &&
                before.samp_rate == m.params.samp_rate && before.grid == m.params.grid) {
                m.kind = event::change;
            }
            d_op->note(i, m);
            m.time = output_time(m.time);
            queue_event({ m, i });
        }
        d_passed.clear();

        if (!port.train.anchors.empty() && i <= d_timekeeper) {
            for (outlet& f : d_outlets) {
                auto& anchors = f.train().anchors;
                if (i < d_timekeeper) {
                    anchors.clear();
                }
                for (const anchor& clock : port.train.anchors) {
                    anchors.push_back(
                        d_sampling
                            ? d_sampling->tied_to(clock, d_sampling->ceil(clock.item))
                            : clock);
                }
            }
            d_timekeeper = i;
        }
        port.train.anchors.clear();
    }
}

bool processor::run(size_t budget)
{
    if (output(0).closed) {
        return false;
    }
    read_inputs();
    d_op->apply(d_in, d_out);
    while (const std::optional<pause_edge> edge = d_op->take_pause()) {
        mark m;
        m.time = static_cast<double>(edge->item - output(0).origin);
        m.params.paused = edge->paused ? 1 : 0;
        m.params.noise_floor = edge->noise_floor;
        queue_event({ m, inputs() });
    }

    double known = d_end;
    for (const piece_queue& result : d_results) {
        known = std::min(known, result.horizon());
    }
    // An event at the very end waits for others at that time, unless nothing follows.
    const bool last = known == d_end;
    bool more = false;
    while (!more && !d_events.empty() &&
           (d_events.front().what.time < known ||
            (last && d_events.front().what.time == known))) {
        more = !fire_until(d_events.front().what.time, budget);
        if (!more) {
            if (d_events.front().port < inputs()) {
                follow(d_events.front());
            }
            follow_pause(d_events.front());
            d_events.pop_front();
        }
    }
    more = more || !fire_until(known, budget);
    pass_saturations();

    for (outlet& f : d_outlets) {
        last && !more ? f.close() : f.publish();
    }
    rebase();
    return more || (!last && d_op->paused());
}

bool processor::fire_until(double time, size_t budget)
{
    bool arrived = true;
    for (size_t i = 0; i < outputs(); i++) {
        if (d_inspect) {
            d_inspect(converter(i), d_results[i], time);
        }
        d_outlets[i].fire(d_results[i], time, budget);
        arrived = arrived && d_outlets[i].now() >= time;
    }
    return arrived;
}

void processor::follow(const input_event& e)
{
    // A train that starts again before its first pulse, as a delayed one does, is no
    // cause to drop what the other inputs have gathered.
    const bool restarted =
        e.port == d_leader && e.what.kind == event::start && e.what.index > 0;
    if (e.port <= d_leader) {
        d_leader = e.port;
        d_params = e.what.params;
    }
    const bool gap = e.what.kind == event::gap && e.what.time > d_gap;
    d_gap = gap ? e.what.time : d_gap;
    const bool new_grid = e.port == d_leader && e.what.kind != event::change;
    const train_params params = output_params(d_params);
    d_inputs[e.port].samp_rate = e.what.params.samp_rate;
    d_inputs[e.port].grid = e.what.held ? e.what.params.grid : 0;
    if (e.what.kind != event::change && !d_sampling) {
        warn_of_finer_inputs(params);
    }
    for (outlet& out : d_outlets) {
        const firer& f = out.converter();
        const bool alike = f.started() && params.samp_rate == f.params().samp_rate &&
                           params.grid == f.params().grid;
        // Whether the outputs are steady, or held, changes only with a start of the
        // leader.
        const bool converted =
            new_grid && (!alike || params.self_ranging() != f.self_ranging());
        if (gap || restarted || converted || !f.started() ||
            params.samp_rate != f.params().samp_rate ||
            params.model != f.params().model) {
            // A grid of whole items stays where it is, though a delay moves the leader's.
            // So does one that a delay line carries into a new rate.
            const bool stays = f.started() && params.grid == f.params().grid &&
                               params.grid > 0 &&
                               (!alike || !new_grid || !d_where.streaming ||
                                params.grid_in_periods() == 1);
            out.restart(gap ? event::gap : event::start,
                        stays ? out.on_same_grid(params) : params);
        } else {
            out.request(params);
        }
    }
}

void processor::follow_pause(const input_event& e)
{
    const train_params& params = e.what.params;
    if (e.port < inputs()) {
        d_inputs[e.port].paused = params.paused != 0;
    } else {
        d_own_pause =
            params.paused != 0 ? std::optional(params.noise_floor) : std::nullopt;
    }
    const auto paused = static_cast<size_t>(
        std::count_if(d_inputs.begin(), d_inputs.end(), [](const input_port& port) {
            return port.paused;
        }));
    for (outlet& out : d_outlets) {
        out.allow_pause(d_own_pause || paused == inputs() ? outlet::pausing::at_once
                        : paused > 0                      ? outlet::pausing::after_a_while
                                                          : outlet::pausing::never,
                        d_own_pause.value_or(0));
    }
}

void processor::warn_of_finer_inputs(const train_params& fired) const
{
    for (const input_port& port : d_inputs) {
        // At a new rate, the inputs' marks come one by one.
        const bool same_rate = port.samp_rate == d_params.samp_rate;
        if (same_rate && port.grid > 0 && port.grid * (1 + 1e-6) < fired.grid) {
            d_where.report(
                severity::warning,
                "grid",
                "the result keeps the first operand's grid of " + show(1 / fired.grid) +
                    " samples a second, and so loses detail of an operand that has " +
                    show(1 / port.grid) + "; put the finer operand first");
        }
    }
}

train_params processor::output_params(const train_params& leader) const
{
    train_params params = leader.model == models::delta ? leader.for_change() : leader;
    params.paused = params.noise_floor = 0;
    const bool held = sample_grid::usable(leader, d_where);
    const double samp_rate =
        d_sampling ? d_sampling->scaled(leader.samp_rate) : leader.samp_rate;
    if (const auto own_grid = d_traits.steady_grid;
        !d_threshold && (own_grid || (held && leader.steady()))) {
        const double seconds =
            own_grid && *own_grid > 0 ? *own_grid : 1 / leader.samp_rate;
        params = { leader.samp_rate, 0 };
        params.grid = held ? leader.grid : seconds;
        params.grid_phase = held ? leader.grid_phase : 0;
    } else if (d_threshold) {
        params.threshold = *d_threshold;
        params.bias = params.negative_threshold = params.initial = 0;
        params.model = models::ifc;
        if (leader.steady()) { // its own limit, and its clock, suit only its own pulses
            params.clock = 0;
            params.max_interval =
                d_where.streaming ? default_max_interval / samp_rate : infinity;
        }
    }
    if (!params.self_ranging() && !d_how.is_exact_for(leader, d_where)) {
        params.grid = params.grid_phase = 0;
    }
    if (d_sampling) {
        params.samp_rate = samp_rate;
        params.grid = params.grid > 0 ? 1 / samp_rate : 0;
        params.grid_phase = 0;
    }
    return params;
}

void processor::rebase()
{
    const double items = d_where.rebase(d_outlets[0].now());
    if (items > 0) {
        shift_outputs(items);
    }
    if (const double own = d_sampling ? d_where.rebase(d_in[0]->start) : items; own > 0) {
        shift_inputs(own);
    }
}

void processor::shift_inputs(double items)
{
    for (input_port& port : d_inputs) {
        port.train.shift(items);
        port.source->shift(items);
        port.last_pulse -= items;
        port.pulse_before -= items;
    }
    d_op->shift(items);
}

void processor::shift_outputs(double items)
{
    for (size_t i = 0; i < outputs(); i++) {
        d_results[i].shift(items);
        d_outlets[i].shift(items);
    }
    for (input_event& e : d_events) {
        e.what.time -= items;
    }
    d_gap -= items;
    d_end -= items;
}

double processor::hold_back(const train_params& params) const
{
    const train_params fired = output_params(params);
    const double cell = fired.grid_in_periods();
    const double firing = fired.self_ranging() ? firer::steady_hold_back(cell) : cell;
    return d_inputs[0].source->hold_back(params) + look_ahead(params.samp_rate) +
           (d_sampling ? (firing + 3) / d_sampling->scaled(1) : firing) +
           params.in_periods().clock + 1;
}

} // namespace gr::ifc::kernel
