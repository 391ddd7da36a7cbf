// SPDX-License-Identifier: GPL-3.0-or-later
#include "joint_reader.h"
#include "read/settling.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

//! Keeps one train's intervals and marks until the other trains have come as far.
class joint_reader::listener final : public interval_reader
{
public:
    listener(reading how, const context& where, double start)
        : interval_reader(how, where, start)
    {
    }

    void shift(double items) override
    {
        interval_reader::shift(items);
        for (interval& waiting : heard) {
            waiting.begin -= items;
            waiting.end -= items;
        }
        for (mark& m : starts) {
            m.time -= items;
        }
    }

    double heard_until(const pulse_queue& train) const
    {
        const bool waits = train.size() > 0 && !train.closed;
        return std::min(waits ? train.times[0] : infinity, train.horizon) -
               (train.closed ? 0 : settled_clock(d_model));
    }

    fifo<interval> heard;
    std::deque<mark> starts; //!< and gaps

private:
    void take(const interval& next) override { heard.push(next); }
    bool adjoins(double /*time*/) const override { return true; }
    void silence(double /*time*/) override {}

    void follow(const mark& m) override
    {
        // One of several converters may fire seldom, and its long interval is no pause.
        d_model.max_interval = infinity;
        if (m.kind != event::change) {
            starts.push_back(m);
        }
    }
};

joint_reader::joint_reader(size_t converters,
                           reading how,
                           const context& where,
                           double start)
    : d_how(how),
      d_where(where),
      d_fit(converters,
            [this](double begin, double end, const polynomial& x) {
                d_pieces.push_level(begin, 0, d_where.grain());
                if (end > d_pieces.horizon()) {
                    d_pieces.push(end, x);
                }
            }),
      d_floor(start)
{
    d_listeners.reserve(converters);
    for (size_t i = 0; i < converters; i++) {
        d_listeners.push_back(std::make_unique<listener>(how, where, start));
    }
    d_pieces.start = start;
    d_pieces.degree = spline_fit::degree;
}

joint_reader::~joint_reader() = default;

void joint_reader::read(std::vector<pulse_queue>& trains)
{
    double known = infinity;
    double end = infinity;
    std::vector<mark> passed;
    for (size_t i = 0; i < trains.size(); i++) {
        if (d_ended) {
            trains[i].drop(trains[i].size());
            trains[i].marks.clear();
        } else {
            d_listeners[i]->read(trains[i], passed);
        }
        double& bound = trains[i].closed ? end : known;
        // A pulse that waits for its tick to settle may yet move back.
        bound = std::min(bound, d_listeners[i]->heard_until(trains[i]));
    }
    if (d_ended) {
        return;
    }
    while (take_next(std::min(known, std::nextafter(end, infinity)))) {
    }

    const double grain = d_where.grain();
    if (known > end) {
        d_ended = true;
        cut(end);
        d_pieces.push_level(end + 1, 0, grain);
    } else if (d_where.streaming) {
        expire(known);
        if (!d_fit.running()) {
            d_pieces.push_level(
                std::floor((known - d_longest - 1) / grain) * grain, 0, grain);
        }
    }
    if (d_fit.found().starved || d_fit.found().unsure) {
        report_sparse();
    }
}

bool joint_reader::take_next(double known)
{
    size_t first = 0;
    double time = infinity;
    for (size_t i = 0; i < d_listeners.size(); i++) {
        if (const auto& heard = d_listeners[i]->heard;
            !heard.empty() && heard[0].end < time) {
            first = i;
            time = heard[0].end;
        }
    }
    std::deque<mark>* starts = nullptr;
    for (const auto& each : d_listeners) {
        if (!each->starts.empty() && each->starts.front().time < time) {
            starts = &each->starts;
            time = starts->front().time;
        }
    }
    if (!(time < known)) {
        return false;
    }
    if (starts != nullptr) {
        pass(starts->front());
        starts->pop_front();
    } else {
        take(d_listeners[first]->heard[0], first);
        d_listeners[first]->heard.drop(1);
    }
    return true;
}

void joint_reader::pass(const mark& m)
{
    if (m.kind == event::gap || m.params.samp_rate != d_samp_rate) {
        cut(m.time);
        d_samp_rate = m.params.samp_rate;
        d_longest = longest_at(d_samp_rate);
    }
}

void joint_reader::take(const interval& next, size_t converter)
{
    expire(next.end);
    const double earliest = std::max(d_floor, next.end - d_longest);
    if (next.begin < earliest) {
        if (!d_fit.running() && next.length() > d_longest) {
            report_sparse();
        }
        return;
    }
    if (!d_fit.running()) {
        // Another converter's interval may have begun before this one.
        d_floor = earliest;
        d_fit.begin(earliest, d_how.bandwidth, d_samp_rate, d_where);
    }
    d_fit.measure(next, converter);
    d_fit.advance();
}

void joint_reader::expire(double time)
{
    if (d_fit.running() && time - d_fit.reached() > d_longest) {
        d_floor = d_fit.reached();
        d_fit.finish(d_floor);
    }
}

void joint_reader::cut(double time)
{
    expire(time);
    d_fit.finish(time);
    d_floor = time;
}

double joint_reader::longest_at(double samp_rate) const
{
    return band_modes::longest *
           windowed_fit::spacing_for(d_how.bandwidth, samp_rate, d_where);
}

void joint_reader::report_sparse()
{
    if (!d_reported_sparse) {
        d_where.report(
            severity::warning,
            "sparse",
            "the pulses are too sparse in places for a bandwidth of " +
                show(d_how.bandwidth) + " Hz. Together the converters must fire over " +
                show(2 * d_how.bandwidth) +
                " times a second, not at the same moments, and each at least every " +
                show(d_longest / d_samp_rate) +
                " s; lower the thresholds or the bandwidth, or stagger the converters");
    }
    d_reported_sparse = true;
}

double joint_reader::hold_back(const train_params& params) const
{
    return longest_at(params.samp_rate) *
               (1 + windowed_fit::hold_back() / band_modes::longest) +
           longest_unsettled(params.in_periods()) + d_where.grain() + 1;
}

void joint_reader::shift(double items)
{
    for (const auto& each : d_listeners) {
        each->shift(items);
    }
    d_fit.shift(items);
    d_pieces.shift(items);
    d_floor -= items;
}

} // namespace gr::ifc::kernel
