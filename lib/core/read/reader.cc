// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/reader.h>

#include "model/ties.h"
#include "settling.h"

#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! Whether \p how can read on into \p m, from a train with this \p model and rate.
bool same_converter(const mark& m,
                    const train_params& model,
                    double samp_rate,
                    const reading& how,
                    const context& where)
{
    // These keep a window of intervals, in periods of one rate.
    if (how.kind == method::smooth || how.kind == method::bandlimited ||
        how.kind == method::consistent) {
        return false;
    }
    train_params before = m.params;
    before.samp_rate = samp_rate;
    const train_params next = how.model(before, where);
    return next.threshold == model.threshold && next.bias == model.bias &&
           next.leak == model.leak && next.refractory == model.refractory &&
           next.grid == model.grid && next.model == model.model &&
           next.negative_threshold == model.negative_threshold &&
           how.is_exact_for(before, where) == how.is_exact_for(m.params, where);
}

/*!
 * The longest time after a steady train's last pulse that can hold a signal. A train that
 * ranges itself fires in every cell, so it has stopped short of the end if one is empty.
 */
double longest_steady_tail(const train_params& steady)
{
    const double pulses = std::abs(steady.bias) * steady.grid / steady.threshold;
    const bool ranges_itself = std::abs(pulses - steady_pulses) < tie_share;
    return (ranges_itself ? 1 : 2) * steady.grid;
}

} // namespace

std::unique_ptr<reader> reader::make(reading how, const context& where, double start)
{
    const method_row& row = row_of(how.kind);
    if (how.bandwidth > 0 && !row.needs_bandwidth) {
        where.report(
            severity::warning,
            "unused bandwidth",
            std::string("method \"") + row.name + "\" ignores the bandwidth of " +
                show(how.bandwidth) +
                R"( Hz, and filters nothing; give the method "bandlimited", or no bandwidth)");
    }
    return row.make(how, where, start);
}

reader::reader(reading how, context where, double start)
    : d_how(how), d_where(std::move(where))
{
    d_pieces.start = start;
}

void reader::read(pulse_queue& train, std::vector<mark>& passed)
{
    const double marks_until =
        train.closed ? std::nextafter(train.horizon, infinity) : train.horizon;
    for (;;) {
        const size_t run = train.run_before(train.horizon, train.closed);
        if (const size_t n = settle_ticks(train, run, d_opened, d_model, d_where);
            n > 0) {
            d_last_length = train.times[n - 1] - (n > 1 ? train.times[n - 2] : d_opened);
            d_last_polarity = train.polarities[n - 1];
            intervals(train.times.begin(), train.polarities.begin(), n);
            d_opened = train.times[n - 1];
            d_after_pulse = true;
            train.drop(n);
        }
        if (!train.mark_before(marks_until)) {
            break;
        }
        pass(passed.emplace_back(train.marks.front()));
        train.marks.pop_front();
    }

    if (train.closed) {
        end_segment(train.horizon);
    } else if (d_where.streaming) {
        // Silence advances by whole grains, so that it is cut alike however it arrives.
        const double open = d_started ? with_ties(d_model.max_interval) : 0;
        const double known =
            train.horizon - std::max(open, longest_onset) - 2 * settled_clock(d_model);
        const double until = std::floor(known / d_where.grain()) * d_where.grain();
        if (!d_started || until > d_opened) {
            silence(until);
        }
    }
}

void reader::pass(mark& m)
{
    // A start whose lead goes back to the last pulse breaks nothing. A delay line sends
    // one at a new rate. Only such a mark is passed on with its lead.
    const double stretch = m.params.samp_rate / d_samp_rate;
    const double open = m.time - d_opened;
    if (m.kind == event::start && d_started && m.lead > 0 &&
        !exceeds(open, d_model.max_interval) &&
        std::abs(m.lead / stretch - open) <= 1e-4 * (open + d_model.grid) &&
        same_converter(m, d_model, d_samp_rate, d_how, d_where)) {
        m.onset = 0;
        d_last_length *= stretch;
        d_opened = m.time - m.lead;
    } else if (m.kind != event::change) {
        m.onset = onset_of(m);
        end_segment(m.time - m.onset);
        d_last_length = 0;
        d_opened = m.time - m.lead;
        d_after_pulse = m.lead > 0;
        d_started = true;
        m.lead = 0;
    }
    m.held = d_how.is_exact_for(m.params, d_where);
    d_samp_rate = m.params.samp_rate;
    d_model = d_how.model(m.params, d_where);
    if (d_where.streaming) {
        d_model.max_interval =
            std::max(d_where.snap(d_model.max_interval), context::quantum);
    }
    d_state.pass(m.kind, d_model);
    d_rest = m.params.restless() ? 0 : d_state.level() - d_model.bias;
    if (d_where.streaming && m.params.steady() &&
        (d_how.kind == method::hold || d_how.kind == method::paper)) {
        d_where.report(
            severity::warning,
            "method",
            std::string("method \"") + row_of(d_how.kind).name +
                R"(" smears the samples of a steady train; use "auto", which reads them exactly)");
    }
    follow(m);
}

double reader::tail_level(double tail) const
{
    // The signal is taken to go on as it was, as far as that would have made no pulse.
    const bool fired = d_last_length > 0;
    if (d_model.model == models::asdm) {
        constexpr double longest_tail = 16; // of the intervals in silence
        const double bias = std::abs(d_model.bias);
        if (!fired || tail * bias > longest_tail * d_model.threshold) {
            return 0;
        }
        return d_last_polarity * std::max(d_model.threshold / d_last_length - bias,
                                          bias - d_model.threshold / tail);
    }
    const double live = std::max(tail, d_last_length) - (fired ? d_model.refractory : 0);
    const auto most = [&](double polarity) {
        return live > 0 ? polarity * d_model.threshold_for(polarity) /
                              leaky_gain(d_model.leak, live)
                        : 0;
    };
    const double drive = fired && live > 0 ? most(d_last_polarity)
                                           : std::clamp(d_model.bias, most(-1), most(1));
    return drive - d_model.bias;
}

void reader::end_segment(double time)
{
    // Behind a bias, the short time after the last pulse is no silence.
    const double tail = time - d_opened;
    if (d_model.bias != 0 && tail > 0 && !exceeds(tail, d_model.max_interval) &&
        (!d_model.steady() ||
         (d_last_length > 0 && !exceeds(tail, longest_steady_tail(d_model))))) {
        d_rest = tail_level(tail);
    }
    silence(time);
    d_rest = 0;
}

void reader::silence(double time) { d_pieces.push_level(time, d_rest, d_where.grain()); }

double reader::hold_back(const train_params& params) const
{
    const train_params model = params.in_periods();
    return std::max(with_ties(model.max_interval), longest_onset) +
           2 * settled_clock(model) + d_where.grain();
}

void reader::shift(double items)
{
    d_pieces.shift(items);
    d_opened -= items;
}

} // namespace gr::ifc::kernel
