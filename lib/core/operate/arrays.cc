// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/arrays.h>
#include <gnuradio/ifc/kernel/correlator.h>
#include <gnuradio/ifc/kernel/interruption.h>
#include <gnuradio/ifc/kernel/processor.h>
#include <gnuradio/ifc/kernel/reconstructor.h>

#include "model/vectorized.h"
#include "size_guard.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace gr::ifc::kernel {

namespace {

constexpr size_t pulses_per_part = 2048;
//! Between checkpoints.
constexpr size_t values_per_turn = 1 << 18;

[[noreturn]] void refuse_threshold(const train_params& params,
                                   double count,
                                   double limit,
                                   const std::string& what)
{
    throw std::invalid_argument(
        "threshold " + show(params.least_threshold()) + " is too small: it would make " +
        show(std::ceil(count)) + " pulses " + what + ", and the limit is " + show(limit) +
        "; use a threshold above " + show(params.least_threshold() * count / limit));
}

//! Refuse, before any work, a threshold that would flood the memory.
template <class T>
void check_pulse_count(const T* samples,
                       size_t n,
                       std::ptrdiff_t stride,
                       const train_params& params)
{
    double peak = 0;
    double area = 0;
    if (params.model == models::asdm) {
        peak = std::abs(params.bias);
        area = peak * static_cast<double>(n);
    }
    for (size_t i = 1; params.model == models::delta && i < n; i++) {
        const T* x = samples + static_cast<std::ptrdiff_t>(i) * stride;
        if (const double move = std::abs(double{ *x } - x[-stride]); move < infinity) {
            peak = std::max(peak, move);
            area += move;
        }
    }
    with_stride(stride, [&, bias = params.bias](auto step) {
        if (params.model != models::ifc) {
            return;
        }
        // Separate lanes, since the compiler may not reorder a sum.
        constexpr std::ptrdiff_t lanes = 32;
        std::array<double, lanes> peaks{};
        std::array<double, lanes> areas{};
        const auto add = [&](std::ptrdiff_t lane, std::ptrdiff_t i) {
            const double size = std::abs(samples[i * step] + bias);
            const double finite = size < infinity ? size : 0;
            peaks[lane] = finite > peaks[lane] ? finite : peaks[lane];
            areas[lane] += finite;
        };
        std::ptrdiff_t i = 0;
        for (; i + lanes <= static_cast<std::ptrdiff_t>(n); i += lanes) {
#pragma omp simd
            for (std::ptrdiff_t lane = 0; lane < lanes; lane++) {
                add(lane, i + lane);
            }
        }
        for (; i < static_cast<std::ptrdiff_t>(n); i++) {
            add(0, i);
        }
        peak = *std::max_element(peaks.begin(), peaks.end());
        area = std::accumulate(areas.begin(), areas.end(), 0.0);
    });
    train_params model = params.in_periods();
    model.threshold = model.least_threshold();
    const double fastest = 1 / model.refractory;
    if (std::min(peak / model.threshold, fastest) > max_pulses_per_sample) {
        refuse_threshold(params,
                         peak / model.threshold,
                         max_pulses_per_sample,
                         "in one sample period");
    }
    if (std::min(area / model.threshold, static_cast<double>(n) * fastest) >
        max_pulses_per_array) {
        refuse_threshold(params, area / model.threshold, max_pulses_per_array, "in all");
    }
}

//! Give its next part to the open input of \p machine that is furthest behind, and return
//! that.
template <class Machine>
const pulse_queue& feed_laggard(std::vector<train_feed>& feeds, Machine& machine)
{
    size_t behind = feeds.size();
    for (size_t i = 0; i < feeds.size(); i++) {
        if (!machine.input(i).closed &&
            (behind == feeds.size() ||
             machine.input(i).horizon < machine.input(behind).horizon)) {
            behind = i;
        }
    }
    if (behind == feeds.size()) {
        throw std::logic_error("an operation did not finish with its operands");
    }
    feeds[behind].next(machine.input(behind));
    return machine.input(behind);
}

//! Count in seconds a \p train that counts periods of \p samp_rate from the time \p zero.
void to_seconds(pulse_queue& train, double zero, double samp_rate)
{
    const auto seconds = [=](double time) { return zero + time / samp_rate; };
    for (mark& m : train.marks) {
        m.time = seconds(m.time);
    }
    for (size_t done = 0; done < train.size(); done += values_per_turn) {
        checkpoint();
        double* const times = train.times.begin() + done;
        std::transform(times,
                       times + std::min(train.size() - done, values_per_turn),
                       times,
                       seconds);
    }
    train.horizon = seconds(train.horizon);
}

//! The time of the first sample from \p start on. Held samples stay where they are, if
//! they keep in step with the rate.
double first_sample(const mark& leader, double start, double samp_rate)
{
    if (!(samp_rate > 0)) {
        throw std::invalid_argument("this filter gives samples, and the train has no "
                                    "samp_rate; give it one");
    }
    const double wait = (leader.time - start + leader.params.grid_phase) * samp_rate;
    const double part = wait - std::floor(wait + 1e-6);
    const double cell = leader.params.grid * samp_rate;
    const bool in_step =
        cell > 0 && std::abs(std::remainder(std::max(cell, 1 / cell), 1)) < 1e-6;
    return in_step && part > 1e-6 ? start + part / samp_rate : start;
}

//! One pass of an operation over whole trains.
struct array_job {
    const std::vector<train_view>& operands;
    reading how;
    std::optional<double> threshold;
    const context& where;
    double samp_rate;
    std::function<void()> rehearse; //!< see size_guard
    bool is_rehearsal = false;

    std::vector<pulse_queue> run(std::unique_ptr<operation> op) const;
};

std::vector<pulse_queue> array_job::run(std::unique_ptr<operation> op) const
{
    if (operands.size() != op->inputs()) {
        throw std::invalid_argument("expected " + std::to_string(op->inputs()) +
                                    " operands, not " + std::to_string(operands.size()));
    }
    double start = infinity;
    for (const train_view& operand : operands) {
        start = std::min(start, operand.start());
    }
    const std::optional<rate_ratio> sampling = op->traits().sampling;
    const mark& first = operands[0].marks.front();
    const double zero = sampling ? first_sample(first, start, samp_rate) : 0;
    const double rate = sampling ? samp_rate : 1;
    const double output_rate = sampling.value_or(rate_ratio()).scaled(rate);

    std::vector<train_feed> feeds;
    feeds.reserve(operands.size());
    for (const train_view& operand : operands) {
        feeds.emplace_back(operand, zero, rate);
    }
    processor machine(std::move(op), how, threshold, where, (start - zero) * rate);
    train_params leader = first.params;
    leader.samp_rate = rate;
    machine.announce(leader);

    size_guard guard(operands, machine.outputs(), rehearse, where, zero, output_rate);
    machine.inspect_with([&](const firer& f, const piece_queue& signal, double until) {
        guard.before(f, signal, until);
    });
    if (is_rehearsal) {
        machine.count_only();
    }

    for (bool more = false; !machine.output(0).closed;) {
        if (more) {
            checkpoint();
        } else {
            feed_laggard(feeds, machine);
        }
        more = machine.run(static_cast<size_t>(max_pulses_per_array) + 1);
        for (size_t i = 0; i < machine.outputs(); i++) {
            guard.require_room(machine.converter(i));
            guard.require_pace(machine.converter(i), samp_rate / rate);
            if (is_rehearsal) { // a steady part is fired all the same
                machine.output(i).drop(machine.output(i).size());
            }
        }
    }

    std::vector<pulse_queue> results;
    results.reserve(machine.outputs());
    for (size_t i = 0; i < machine.outputs(); i++) {
        results.push_back(std::move(machine.output(i)));
        if (sampling) {
            to_seconds(results.back(), zero, output_rate);
        }
    }
    return results;
}

} // namespace

train_feed::train_feed(const train_view& train, double zero, double samp_rate)
    : d_train(&train), d_zero(zero), d_samp_rate(samp_rate)
{
}

void train_feed::next(pulse_queue& queue)
{
    checkpoint();
    const train_view& train = *d_train;
    const size_t end = std::min(d_pulse + pulses_per_part, train.size);
    double* times = queue.times.room(end - d_pulse);
    const auto queued =
        [zero = d_zero, rate = d_samp_rate, origin = static_cast<double>(queue.origin)](
            double time) { return (time - zero) * rate - origin; };
    vectorized([=, from = train.times + d_pulse, to = train.times + end] {
        std::transform(from, to, times, queued);
    });
    queue.times.commit(end - d_pulse);
    queue.polarities.append(train.polarities + d_pulse, end - d_pulse);
    d_pulse = end;

    for (; d_mark < train.marks.size() && train.marks[d_mark].index <= end; d_mark++) {
        mark m = train.marks[d_mark];
        m.time = queued(m.time);
        m.lead *= d_samp_rate;
        m.params.samp_rate = d_samp_rate;
        queue.marks.push_back(m);
    }
    queue.closed = end == train.size;
    queue.horizon = queued(queue.closed ? train.stop : train.times[end]);
}

anchor train_feed::anchor_for(const timed_anchor& tie) const
{
    const double item = std::round(std::clamp(local(tie.time), -0x1p62, 0x1p62));
    const double fraction = tie.wall.fraction + (item - local(tie.time)) / d_samp_rate;
    return { static_cast<int64_t>(item),
             wall_time{ tie.wall.seconds, fraction }.after(0, d_samp_rate),
             d_samp_rate };
}

template <class T>
pulse_queue encode_array(const T* samples,
                         size_t n,
                         std::ptrdiff_t stride,
                         const train_params& params,
                         interpolation between,
                         const context& where,
                         const flaws& wanted)
{
    check_interpolation(between, checked_settings(params, false));
    if (!params.self_ranging()) {
        check_pulse_count(samples, n, stride, params);
    } else if (2 * static_cast<double>(n) > max_pulses_per_array) {
        throw std::invalid_argument(
            show(static_cast<double>(n)) + " samples could pass the limit of " +
            show(max_pulses_per_array) +
            " pulses in a train; encode them a slice at a time, or as a stream");
    }
    wanted.validate(params);
    encoder converter(params, between, where, wanted);
    converter.encode(samples, n, stride);
    converter.close();

    pulse_queue train = std::move(converter.train());
    if (train.size() > 2 && params.in_periods().clock >
                                std::min(static_cast<double>(n), longest_stream_clock)) {
        where.report(severity::warning,
                     "clock",
                     "clock is a period in seconds, and " + show(params.clock) +
                         " s is too long for this signal; for a clock of that many "
                         "hertz, give 1 / " +
                         show(params.clock));
    }
    to_seconds(train, 0, params.samp_rate);
    return train;
}

template pulse_queue encode_array(const float*,
                                  size_t,
                                  std::ptrdiff_t,
                                  const train_params&,
                                  interpolation,
                                  const context&,
                                  const flaws&);
template pulse_queue encode_array(const double*,
                                  size_t,
                                  std::ptrdiff_t,
                                  const train_params&,
                                  interpolation,
                                  const context&,
                                  const flaws&);

template <class T>
std::vector<pulse_queue> encode_bursts(const T* samples,
                                       size_t n,
                                       size_t rails,
                                       const train_params& params,
                                       const gate_settings& gating,
                                       const context& where)
{
    channel_encoder converter(
        rails, checked_settings(params, false), interpolation::hold, gating, where);
    for (size_t done = 0; done < n; done += values_per_turn) {
        converter.encode(samples + done * rails,
                         std::min(n - done, values_per_turn),
                         static_cast<std::ptrdiff_t>(rails));
        if (static_cast<double>(converter.train(0).size()) > max_pulses_per_array) {
            throw std::invalid_argument(
                "these bursts pass the limit of " + show(max_pulses_per_array) +
                " pulses in a train; encode them a slice at a time, or as a stream");
        }
    }
    converter.close();
    std::vector<pulse_queue> trains;
    trains.reserve(rails);
    for (size_t rail = 0; rail < rails; rail++) {
        to_seconds(
            trains.emplace_back(std::move(converter.train(rail))), 0, params.samp_rate);
    }
    return trains;
}

template std::vector<pulse_queue> encode_bursts(const float*,
                                                size_t,
                                                size_t,
                                                const train_params&,
                                                const gate_settings&,
                                                const context&);
template std::vector<pulse_queue> encode_bursts(const double*,
                                                size_t,
                                                size_t,
                                                const train_params&,
                                                const gate_settings&,
                                                const context&);

std::vector<pulse_queue> operate_on_arrays(const operation_maker& make,
                                           const std::vector<train_view>& operands,
                                           reading how,
                                           std::optional<double> threshold,
                                           const context& where,
                                           double samp_rate)
{
    const context quiet = context::array(
        [&](severity level, const std::string& topic, const std::string& message) {
            if (level == severity::error) {
                where.report(level, topic, message);
            }
        });
    const auto rehearse = [&] {
        array_job{ operands, how, threshold, quiet, samp_rate, {}, true }.run(make());
    };
    return array_job{ operands, how, threshold, where, samp_rate, rehearse }.run(make());
}

std::vector<pulse_queue> operate_on_arrays(std::unique_ptr<operation> op,
                                           const std::vector<train_view>& operands,
                                           reading how,
                                           std::optional<double> threshold,
                                           const context& where)
{
    return array_job{ operands, how, threshold, where, 0, {} }.run(std::move(op));
}

double inner_of_arrays(const train_view& a,
                       const train_view& b,
                       reading how,
                       const context& where)
{
    // Samples that are read exactly count for their whole cells, the first and last too.
    double start = infinity;
    double end = infinity;
    for (const train_view* view : { &a, &b }) {
        const mark& first = view->marks.front();
        const bool exact = how.is_exact_for(first.params, where);
        start = std::min(start, first.time - (exact ? first.params.grid : 0));
        if (exact) {
            const sample_grid grid(first.params, first.time, where);
            const double edge = grid.edge(grid.cell_at(view->stop));
            end = view->stop - edge < grid.period() * (0.5 + 1e-6) ? std::min(end, edge)
                                                                   : end;
        }
    }
    std::vector<train_feed> feeds{ train_feed(a), train_feed(b) };
    correlator machine(infinity, how, where, start);
    machine.end_by(end);
    while (!machine.closed()) {
        feed_laggard(feeds, machine);
        machine.run(1);
    }
    return machine.results().front().integral;
}

piece_queue read_array(const train_view& train, reading how, const context& where)
{
    const std::unique_ptr<reader> source = reader::make(how, where, 0);
    train_feed feed(train, train.start());
    pulse_queue queue;
    std::vector<mark> passed;
    while (!queue.closed) {
        feed.next(queue);
        source->read(queue, passed);
    }
    return std::move(source->pieces());
}

pulse_queue fire_lines(const double* times,
                       const double* values,
                       size_t n,
                       const train_params& params,
                       const context& where)
{
    double area = 0;
    for (size_t i = 1; i < n; i++) {
        area += (std::abs(values[i - 1]) + std::abs(values[i])) / 2 *
                (times[i] - times[i - 1]);
    }
    if (!(area / params.threshold <= max_pulses_per_array)) {
        refuse_threshold(params, area / params.threshold, max_pulses_per_array, "in all");
    }

    firer converter(reading(), where, times[0]);
    converter.restart(event::start, params);
    for (size_t i = 1; i < n; i++) {
        checkpoint(i);
        if (const double length = times[i] - times[i - 1]; length > 0) {
            const double slope = (values[i] - values[i - 1]) / length;
            converter.fire(times[i], polynomial{ 1, { values[i - 1], slope } });
        }
    }
    converter.close();
    return std::move(converter.train());
}

void reconstruct_array(const train_view& train,
                       double samp_rate,
                       reading how,
                       double* samples,
                       size_t n,
                       const context& where)
{
    reconstruct_array(std::vector{ train }, samp_rate, how, samples, n, where);
}

void reconstruct_array(const std::vector<train_view>& trains,
                       double samp_rate,
                       reading how,
                       double* samples,
                       size_t n,
                       const context& where)
{
    reconstructor decoder(how, where, trains.size());
    double start = infinity;
    for (const train_view& train : trains) {
        start = std::min(start, train.start());
    }
    std::vector<train_feed> feeds;
    feeds.reserve(trains.size());
    for (const train_view& train : trains) {
        feeds.emplace_back(train, start, require_positive("samp_rate", samp_rate));
    }
    size_t done = 0;
    for (size_t open = feeds.size(); open > 0;) {
        open -= feed_laggard(feeds, decoder).closed ? 1 : 0;
        decoder.read();
        const size_t ready = std::min(n, done + static_cast<size_t>(decoder.ready()));
        while (done < ready) {
            const size_t count = std::min(ready - done, values_per_turn);
            decoder.write(samples + done, count);
            done += count;
            checkpoint();
        }
    }
    std::fill(samples + done, samples + n, 0.0);
}

} // namespace gr::ifc::kernel
