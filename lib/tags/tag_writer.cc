// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/codec/tag_writer.h>

#include "model/vectorized.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::ifc::codec {

using kernel::pulse_queue;

namespace {

/*!
 * count_pulses() for pulses of one polarity with one to three in every item, as in a
 * steady train. False if they are not such.
 */
bool count_steady_pulses(const double* times,
                         const int8_t* polarities,
                         size_t n,
                         double start,
                         int8_t* items,
                         int64_t size)
{
    if (size < 16 || size > INT32_MAX || n < static_cast<size_t>(size) ||
        n > 2 * static_cast<size_t>(size) + 2 || times[0] >= start + 1 ||
        times[0] < start || times[n - 1] < start + static_cast<double>(size - 1) ||
        times[n - 1] >= start + static_cast<double>(size) ||
        std::memchr(polarities, -polarities[0], n)) {
        return false;
    }
    return kernel::vectorized([=] {
        // Each item first gets the low byte of the count up to its own end.
        auto* const totals = reinterpret_cast<uint8_t*>(items);
        std::array<int32_t, 513> places; // NOLINT: filled before it is read
        int32_t skipped = 0;
        places[0] = 0;
        for (size_t done = 0; done < n; done += places.size() - 1) {
            const auto count = static_cast<int>(std::min(n - done, places.size() - 1));
            for (int i = 0; i < count; i++) {
                places[i + 1] = static_cast<int32_t>(times[done + i] - start);
            }
            for (int i = 0; i < count; i++) {
                skipped |= places[i + 1] - places[i];
            }
#pragma GCC unroll 8
            for (int i = 1; i <= count; i++) {
                totals[places[i]] =
                    static_cast<uint8_t>(i); // `done` is a multiple of 256
            }
            places[0] = places[count];
        }
        std::array<uint8_t, 513> sums; // NOLINT: the same
        const int8_t sign = polarities[0];
        int64_t all = 0;
        uint8_t most = 0;
        sums[0] = 0;
        for (int64_t done = 0; done < size; done += sums.size() - 1) {
            const auto count =
                static_cast<int>(std::min<int64_t>(size - done, sums.size() - 1));
            std::memcpy(&sums[1], totals + done, count);
            uint32_t part = 0;
            for (int i = 0; i < count; i++) {
                const auto net = static_cast<uint8_t>(sums[i + 1] - sums[i]);
                part += net;
                most |= net;
                items[done + i] = static_cast<int8_t>(sign > 0 ? net : -net);
            }
            all += part;
            sums[0] = sums[count];
        }
        return skipped <= 1 && most <= 3 && all == static_cast<int64_t>(n);
    });
}

//! Write each item's net count of the first \p n pulses. \p start is the first item's
//! time.
void count_pulses(
    const pulse_queue& train, size_t n, double start, int8_t* items, int64_t size)
{
    const double* times = train.times.begin();
    const int8_t* polarities = train.polarities.begin();
    if (count_steady_pulses(times, polarities, n, start, items, size)) {
        return;
    }
    std::fill_n(items, size, 0);

    // Where no item has 96 pulses, none can overflow, and they can simply be added up.
    bool crowded = size > INT32_MAX;
    for (size_t i = 63; i < n; i += 32) {
        crowded |= times[i] - times[i - 63] < 1;
    }
    if (!crowded) {
        kernel::vectorized([=] {
            std::array<int32_t, 256> places; // NOLINT: filled before it is read
            const auto last = static_cast<double>(size - 1);
            for (size_t done = 0; done < n; done += places.size()) {
                const size_t count = std::min(n - done, places.size());
                for (size_t i = 0; i < count; i++) {
                    places[i] = static_cast<int32_t>(kernel::smaller(
                        kernel::larger(times[done + i] - start, 0), last));
                }
                for (size_t i = 0; i < count; i++) {
                    items[places[i]] =
                        static_cast<int8_t>(items[places[i]] + polarities[done + i]);
                }
            }
        });
        return;
    }
    int64_t current = -1;
    int net = 0;
    for (size_t i = 0; i < n; i++) {
        const auto item =
            std::clamp<int64_t>(static_cast<int64_t>(times[i] - start), 0, size - 1);
        net = (item == current ? net : 0) + polarities[i];
        current = item;
        items[item] = static_cast<int8_t>(std::clamp(net, -127, 127));
    }
}

//! A coarse clock can give millions of pulses one time, and a tag each would fill the
//! memory.
size_t batch_size(const pulse_queue& train, const stream_hints& hints)
{
    const bool piled_up = train.size() > default_pulses_per_tag &&
                          train.times[default_pulses_per_tag] == train.times[0];
    return std::max(hints.pulses_per_tag, piled_up ? default_pulses_per_tag : 1);
}

} // namespace

void tag_writer::set_hints(const stream_hints& hints)
{
    if (!(hints == d_hints)) {
        d_hints = hints;
        d_description = nullptr;
    }
}

int64_t tag_writer::ready(const pulse_queue& train) const
{
    const auto complete = static_cast<int64_t>(std::floor(train.horizon));
    return std::max<int64_t>(train.origin + complete - d_item, 0);
}

void tag_writer::write(pulse_queue& train,
                       int64_t n,
                       int8_t* items,
                       std::vector<tag_t>& tags)
{
    if (n == 0) {
        return;
    }
    const int64_t end = d_item + n;
    const auto time_of = [&](int64_t item) {
        return static_cast<double>(item - train.origin);
    };
    const auto item_of = [&](double time) {
        return std::clamp(
            train.origin + static_cast<int64_t>(std::floor(time)), d_item, end - 1);
    };
    // A pulse at the very end of a train belongs to the last item.
    const bool last = train.closed && n == ready(train);
    const double until = last ? kernel::infinity : time_of(end);

    const size_t due = std::lower_bound(train.times.begin(), train.times.end(), until) -
                       train.times.begin();
    count_pulses(train, due, time_of(d_item), items, n);

    for (;;) {
        if (const kernel::mark* m = train.mark_before(until)) {
            write_mark(train, item_of(m->time), tags);
        } else if (train.size() > 0 && train.times[0] < until) {
            const int64_t offset = item_of(train.times[0]);
            const double limit = std::min(until, time_of(offset + heartbeat));
            write_pulses(train,
                         offset,
                         std::clamp<size_t>(train.run_before(limit, false),
                                            1,
                                            batch_size(train, d_hints)),
                         tags);
        } else {
            break;
        }
    }
    keep_alive(train, end, tags);
    take_anchors(train, end - 1); // or they would pile up before the train starts

    auto& saturations = train.saturations;
    for (; !saturations.empty() && (last || saturations.front() < end);
         saturations.pop_front()) {
        tags.push_back(make_tag(std::clamp(saturations.front(), d_item, end - 1),
                                saturated_key(),
                                pmt::PMT_T));
    }
    d_item = end;
}

void tag_writer::write_mark(pulse_queue& train, int64_t offset, std::vector<tag_t>& tags)
{
    keep_alive(train, offset, tags);
    const kernel::mark m = train.marks.front();
    train.marks.pop_front();
    d_params = m.params;
    d_state.pass(m.kind, m.params);
    d_description = nullptr;

    batch b;
    b.event = m.kind;
    b.event_time = std::max(m.time - static_cast<double>(offset - train.origin), 0.0);
    if (m.kind != kernel::event::change) {
        d_opened_item = offset;
        d_opened = b.event_time - m.lead;
        d_reset_item = offset;
        d_reset = m.params.joined_after(-b.event_time);
    }
    send(train, offset, b, tags);
    // A reader that joins later takes the open interval to begin with a pulse.
    if (m.kind != kernel::event::change && m.lead == 0) {
        d_opened -= m.params.in_periods().refractory;
    }
}

void tag_writer::write_pulses(pulse_queue& train,
                              int64_t offset,
                              size_t n,
                              std::vector<tag_t>& tags)
{
    keep_alive(train, offset, tags);
    const auto base = static_cast<double>(offset - train.origin);
    double* times = train.times.begin();
    kernel::vectorized([=] {
        for (size_t i = 0; i < n; i++) {
            times[i] -= base;
        }
    });
    batch b;
    b.times = times;
    b.polarities = train.polarities.begin();
    b.size = n;
    send(train, offset, b, tags);
    d_opened_item = offset;
    d_opened = times[n - 1];
    if (d_state.initial() != 0 ||
        (d_params && d_params->model == kernel::models::delta)) {
        d_state.pass(b.polarities, n);
        d_description = nullptr; // every tag lets a reader join
    }
    train.drop(n);
}

void tag_writer::keep_alive(pulse_queue& train, int64_t before, std::vector<tag_t>& tags)
{
    while (d_params && d_tagged + heartbeat < before) {
        send(train, d_tagged + heartbeat, batch{}, tags);
    }
}

void tag_writer::take_anchors(pulse_queue& train, int64_t item)
{
    for (; !train.anchors.empty() && train.anchors.front().item <= item;
         train.anchors.pop_front()) {
        d_anchor = train.anchors.front();
    }
}

void tag_writer::send(pulse_queue& train,
                      int64_t offset,
                      batch b,
                      std::vector<tag_t>& tags)
{
    take_anchors(train, offset);
    if (d_anchor) {
        b.rx_time = d_anchor->at(offset);
    }
    if (!d_description) {
        d_description =
            describe(d_state.joined(d_params.value_or(kernel::train_params{})), d_hints);
    }
    if (d_reset.grid > 0) {
        const double time =
            d_reset.joined_after(static_cast<double>(offset - d_reset_item)).grid_phase *
            d_reset.samp_rate;
        b.grid_time = std::abs(time) < max_span ? time : 0;
    }
    b.item = offset;
    b.count = train.first;
    b.previous = d_opened + static_cast<double>(d_opened_item - offset);
    tags.push_back(make_tag(offset, pulses_key(), to_pmt(b, d_description)));
    d_tagged = offset;
}

} // namespace gr::ifc::codec
