// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/codec/tag_writer.h>

#include "model/vectorized.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

namespace gr::ifc::codec {

using kernel::pulse_queue;

namespace {

//! What eight pulses of a steady train come to.
struct item_counts {
    std::array<int8_t, 8> items{};
    int size = 0;
};

//! Bit k of \p opens says that pulse k is the first in its item. It has a ninth bit.
constexpr item_counts counts_of(unsigned opens)
{
    item_counts counts;
    for (int k = 0; k < 8; k++) {
        if (opens >> k & 1) {
            counts.items[counts.size++] = opens >> (k + 1) & 1 ? 1 : 2;
        }
    }
    return counts;
}

constexpr auto count_table = [] {
    std::array<item_counts, 512> table{};
    for (unsigned opens = 0; opens < table.size(); opens++) {
        table[opens] = counts_of(opens);
    }
    return table;
}();

/*!
 * count_pulses() for positive pulses with one or two in every item, as in a steady
 * train. False if they are not such.
 */
bool count_steady_pulses(const double* times,
                         const int8_t* polarities,
                         size_t n,
                         double start,
                         int8_t* items,
                         int64_t size)
{
    if (size < 16 || size > INT32_MAX || n < static_cast<size_t>(size) ||
        n > 2 * static_cast<size_t>(size) || times[0] >= start + 1 || times[0] < start ||
        times[n - 1] < start + static_cast<double>(size - 1) ||
        times[n - 1] >= start + static_cast<double>(size) ||
        std::memchr(polarities, -1, n)) {
        return false;
    }
    return kernel::vectorized([=] {
        constexpr int span = 1024;
        // NOLINTBEGIN: filled before they are read
        std::array<int32_t, span + 2> places;
        std::array<uint8_t, span + 16> opens;
        std::array<int8_t, span + 8> counts;
        // NOLINTEND
        int8_t* next = items;
        places[0] = -1;
        for (size_t done = 0; done < n; done += span) {
            const auto count = static_cast<int>(std::min<size_t>(n - done, span));
            const int seen = done + count < n ? count + 1 : count;
            for (int i = 0; i < seen; i++) {
                places[i + 1] = static_cast<int32_t>(times[done + i] - start);
            }
            places[count + 1] = seen > count ? places[count + 1] : places[count] + 1;
            int32_t skips = 0;
            for (int i = 0; i <= count; i++) {
                skips |= places[i + 1] - places[i];
                opens[i] = static_cast<uint8_t>(places[i + 1] - places[i]);
            }
            uint8_t sound = 1;
            for (int i = 0; i < count; i++) {
                sound &= opens[i] | opens[i + 1];
            }
            if (skips > 1 || !sound) {
                return false;
            }
            std::fill_n(&opens[count + 1], 8, 0);
            int8_t* place = counts.data();
            for (int i = 0; i < count; i += 8) {
                uint64_t bytes = 0;
                std::memcpy(&bytes, &opens[i], 8);
                const item_counts& found =
                    count_table[bytes * 0x0102040810204080 >> 56 | opens[i + 8] << 8];
                std::memcpy(place, found.items.data(), 8);
                place += found.size;
            }
            next = std::copy_n(counts.data(), places[count] - places[0], next);
            places[0] = places[count];
        }
        return true;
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
        d_described.clear();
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
        const kernel::mark* m = train.mark_before(until);
        if (!m && !(train.size() > 0 && train.times[0] < until)) {
            break;
        }
        const int64_t offset = item_of(m ? m->time : train.times[0]);
        keep_alive(train, offset, tags);
        batch b = m ? take_mark(train, offset) : batch{};
        // A change shares its tag with the pulses after it: a steady train has many.
        if (!m || (b.event == kernel::event::change && d_params && d_params->steady())) {
            const double limit = std::min(until, time_of(offset + heartbeat));
            b.size = std::clamp<size_t>(
                train.run_before(limit, false), m ? 0 : 1, batch_size(train, d_hints));
        }
        write_batch(train, offset, b, tags);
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

batch tag_writer::take_mark(pulse_queue& train, int64_t offset)
{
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
        d_dead = m.lead == 0 ? m.params.in_periods().refractory : 0;
    }
    return b;
}

void tag_writer::write_batch(pulse_queue& train,
                             int64_t offset,
                             batch b,
                             std::vector<tag_t>& tags)
{
    const auto base = static_cast<double>(offset - train.origin);
    double* times = train.times.begin();
    const size_t n = b.size;
    kernel::vectorized([=] {
        for (size_t i = 0; i < n; i++) {
            times[i] -= base;
        }
    });
    b.times = times;
    b.polarities = train.polarities.begin();
    send(train, offset, b, tags);
    // A reader that joins later takes the open interval to begin with a pulse.
    d_opened -= std::exchange(d_dead, 0);
    if (n == 0) {
        return;
    }
    d_opened_item = offset;
    d_opened = times[n - 1];
    if (d_state.initial() != 0 ||
        (d_params && d_params->model == kernel::models::delta)) {
        d_state.pass(b.polarities, n);
        d_description = nullptr; // every tag lets a reader join
    }
    train.drop(n);
}

pmt::pmt_t tag_writer::description_of(const kernel::train_params& params)
{
    auto found = std::find_if(d_described.begin(),
                              d_described.end(),
                              [&](const auto& known) { return known.params == params; });
    if (found == d_described.end()) {
        d_described.resize(std::min(d_described.size() + 1, remembered_descriptions));
        found = d_described.end() - 1;
        *found = { describe(params, d_hints), params, d_hints };
    }
    std::rotate(d_described.begin(), found, found + 1);
    return d_described.front().entries;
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
            description_of(d_state.joined(d_params.value_or(kernel::train_params{})));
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
