// SPDX-License-Identifier: GPL-3.0-or-later
#include "pacer.h"
#include "graph/graph_member.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <thread>
#include <utility>

namespace gr::ifc {

namespace {

using namespace std::chrono_literals;

//! A port holds the items that its readers take in this time, but not fewer than the
//! next.
constexpr double unread_seconds = 0.05;
constexpr double fewest_unread = 4096;
//! It holds this many unread pulses, and keeps as many that have been read.
constexpr uint64_t unread_pulses = 1 << 20;
//! A port whose tags hold more than this many is reported.
constexpr uint64_t alarming_pulses = 1 << 24;
//! Readers that stand still for this long may need more items than they declare.
constexpr auto reader_patience = 2500ms;

//! Whether the block of \p input waits for another of its inputs.
bool waits_elsewhere(const wiring::port& input, int64_t needs)
{
    for (int number = 0; number < input.block->detail()->ninputs(); number++) {
        if (number != input.number &&
            wiring::items_waiting({ input.block, number }) < needs) {
            return true;
        }
    }
    return false;
}

} // namespace

void pacer::look_at(const kernel::pulse_queue& train)
{
    if (!train.marks.empty()) {
        d_samp_rate = train.marks.front().params.samp_rate;
    }
}

void pacer::find_readers()
{
    d_size = d_output.block->detail()->output(d_output.number)->bufsize();
    for (const wiring::port& input : wiring::readers_of(d_output)) {
        gr::block& block = *input.block;
        const bool ours = is_ours(&block);
        const double needs = ours ? 1 : std::ceil(wiring::read_at_once(block));
        d_readers.push_back({ input, static_cast<int64_t>(needs), ours });
        if (!ours && !block.detail()->sink_p()) {
            d_carrier = &block;
        }
    }
}

int pacer::room()
{
    if (d_readers.empty()) {
        find_readers();
    }
    // The slowest of all readers, of those that are waited for, and of ours among them.
    const int64_t written = d_ledger.back().item;
    int64_t slowest = written;
    int64_t awaited = written;
    int64_t trusted = written;
    for (const reader& each : d_readers) {
        if (each.input.block->detail()->done()) {
            continue;
        }
        const int64_t read = wiring::items_read(each.input);
        slowest = std::min(slowest, read);
        const auto* member = dynamic_cast<const graph_member*>(each.input.block);
        if ((member && member->reads_ahead()) ||
            !waits_elsewhere(each.input, each.needs)) {
            awaited = std::min(awaited, read + each.needs);
            trusted = std::min(trusted, each.ours ? read + each.needs : written);
        }
    }
    forget_before(slowest);

    const auto asked =
        static_cast<double>(d_output.block->min_output_buffer(d_output.number));
    const double speed = std::max(d_samp_rate, measure_speed(slowest));
    const auto window = static_cast<int64_t>(std::min(
        std::max({ unread_seconds * speed, fewest_unread, asked }), double{ INT_MAX }));
    const int64_t left = window - (written - awaited);
    // A first wait may have been for a radio to start. After a second, it is their way.
    d_excused = d_excused && (d_excuses > 1 || left < window / 2);
    if (pulses_from(d_excused ? trusted : awaited) < unread_pulses) {
        if (d_excused || left >= window / 4) {
            d_awaited = -1;
            return d_excused ? INT_MAX : static_cast<int>(left);
        }
    }
    time_wait(awaited);
    return 0;
}

double pacer::measure_speed(int64_t read)
{
    // Over about a second, so that the rush that fills the buffers at first counts
    // little.
    const auto now = std::chrono::steady_clock::now();
    const std::chrono::duration<double> passed = now - std::exchange(d_measured, now);
    d_speed = d_speed / (1 + passed.count()) +
              static_cast<double>(read - std::exchange(d_read, read));
    return d_speed;
}

void pacer::time_wait(int64_t slowest)
{
    const auto now = std::chrono::steady_clock::now();
    if (std::exchange(d_awaited, slowest) != slowest) {
        d_since = now;
    } else if (!d_excused && now - d_since >= reader_patience) {
        d_excused = true;
        d_excuses++;
    }
}

uint64_t pacer::pulses_from(int64_t item) const
{
    const auto after = std::partition_point(
        d_ledger.begin(), d_ledger.end(), [&](const entry& e) { return e.item <= item; });
    return d_ledger.back().pulses -
           (after == d_ledger.begin() ? after : after - 1)->pulses;
}

void pacer::forget_before(int64_t slowest)
{
    // GNU Radio keeps the tags of a whole buffer of items that have been read, since a
    // reader passes tags on after it has taken their items. A whole lead is as safe.
    const uint64_t unread = pulses_from(slowest);
    d_largest_lead = std::max({ d_largest_lead, unread, unread_pulses });
    while (d_ledger.size() > 1) {
        const entry& next = d_ledger[1];
        const bool surplus =
            d_ledger.back().pulses - next.pulses >= unread + d_largest_lead;
        if (next.item + d_size > slowest &&
            !(surplus && d_changes.drop_tags(d_output, next.item))) {
            break;
        }
        d_ledger.pop_front();
    }
    warn_of_memory();
}

void pacer::warn_of_memory()
{
    const auto [items, pulses] = d_ledger.back();
    if (pulses < alarming_pulses) {
        return;
    }
    const uint64_t density = pulses / items;
    const bool carried = d_carrier && density * (1 << 16) >= alarming_pulses;
    if (carried || pulses_from(0) >= alarming_pulses) {
        d_report(kernel::severity::warning,
                 "memory",
                 "each item of this output carries about " + std::to_string(density) +
                     " pulses, and GNU Radio keeps the tags of thousands of items" +
                     (carried ? " behind " + d_carrier->alias() : "") +
                     ", which can take gigabytes. Raise the threshold, or decimate in "
                     "ifc.fir" +
                     (carried || d_changes.refusal().empty()
                          ? ""
                          : ". " + d_changes.refusal()));
    }
}

void pacers::reset(gr::block& writer, const kernel::reporter& report)
{
    d_pacers.clear();
    for (int port = 0; port < writer.detail()->noutputs(); port++) {
        if (writer.output_signature()->sizeof_stream_item(port) == 1) {
            d_pacers.emplace_back(wiring::port{ &writer, port }, report);
        }
    }
}

int pacers::room(int wanted)
{
    for (pacer& each : d_pacers) {
        wanted = std::min(wanted, each.room());
    }
    return wanted;
}

int pacers::wait_for_room(int wanted)
{
    // A block cannot wait for its readers, so it naps: briefly while they work flat out,
    // and longer while they keep time.
    for (int naps = 0; naps < 4; naps++) {
        if (const int items = room(wanted)) {
            d_nap /= 4;
            return items;
        }
        d_nap = std::clamp<std::chrono::microseconds>(2 * d_nap, 20us, 10ms);
        std::this_thread::sleep_for(d_nap);
    }
    return room(wanted);
}

} // namespace gr::ifc
