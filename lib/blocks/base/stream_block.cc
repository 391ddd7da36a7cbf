// SPDX-License-Identifier: GPL-3.0-or-later
#include "stream_block.h"
#include "log_once.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <utility>

namespace gr::ifc {

namespace {
//! Items taken from one port before the next has its turn: their pulses fit the cache.
constexpr int items_per_turn = 8192;
//! A turn takes what the outputs have room for, but no fewer items than this.
constexpr int shortest_turn = 1024;
//! An input may run this far ahead of one from the same source, for the stock blocks
//! between.
constexpr int64_t free_lead = 1 << 15;
//! A block that has had no input for this long looks for the cause. A pacer gives way
//! sooner.
constexpr std::chrono::seconds stall_patience{ 4 };
} // namespace

stream_block::stream_block() { set_tag_propagation_policy(TPP_DONT); }

bool stream_block::start()
{
    // unlock() empties every buffer and counts from 0 again, just as a new run does. Only
    // if every block forgets what it held do the branches of a flowgraph stay aligned.
    d_ports.assign(detail()->ninputs(), {});
    d_begins.resize(d_ports.size());
    d_given = 0;
    d_relay.clear();
    d_joins.clear();
    d_last_taken = -1;
    const kernel::reporter report = log_once(d_logger);
    d_pacers.reset(*this, report);
    reset(kernel::context::stream(report));
    return graph_member::start();
}

void stream_block::allow_lead(const input_pair& inputs)
{
    d_ports[inputs.early].others.push_back(inputs);
}

int64_t stream_block::taken_from_all() const
{
    int64_t least = INT64_MAX;
    for (const port_state& port : d_ports) {
        least = std::min(least, port.taken);
    }
    return least;
}

int64_t stream_block::deliverable() const
{
    return std::min(ready(), taken_from_all() - d_given);
}

bool stream_block::finished() const
{
    return std::any_of(d_ports.begin(), d_ports.end(), [this](const port_state& port) {
        return port.closed && port.taken <= d_given;
    });
}

bool stream_block::wants(size_t port) const
{
    if (d_ports[port].closed || crowded()) {
        return false;
    }
    // An input from a source of its own gains nothing by running ahead, and a change at
    // that source would come out so much later.
    const std::vector<input_pair>& others = d_ports[port].others;
    return std::all_of(others.begin(), others.end(), [&](const input_pair& pair) {
        const int64_t lead = taken(port) - taken(pair.late);
        const auto lag = static_cast<int64_t>(std::min(pair.lag, longest_lead));
        return ended(pair.late) || lead <= lag ||
               (pair.related &&
                (lead < free_lead + lag || lead < free_lead + allowed_lead()));
    });
}

std::pair<bool, bool> stream_block::peek(size_t port) const
{
    const buffer_reader_sptr input = detail()->input(port);
    const gr::thread::scoped_lock guard(*input->mutex());
    const bool has_items = input->items_available() > (input->done() ? 0 : unsettled());
    return { has_items, !has_items && input->done() };
}

void stream_block::forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required)
{
    // Ask for nothing exactly when work has something to do, or the thread would spin.
    // The scheduler ends a block that waits on an ended input, so those are never asked.
    std::fill(ninput_items_required.begin(), ninput_items_required.end(), 0);
    if (deliverable() > 0 || finished()) {
        return;
    }
    size_t awaited = d_ports.size();
    for (size_t port = 0; port < d_ports.size(); port++) {
        if (wants(port)) {
            if (const auto [has_items, ended] = peek(port); has_items || ended) {
                return;
            }
            awaited = port;
        }
    }
    if (awaited < d_ports.size()) {
        ninput_items_required[awaited] = 1 + unsettled();
        look_for_stalls();
    }
}

void stream_block::look_for_stalls()
{
    if (d_joins.empty()) {
        return;
    }
    const auto now = std::chrono::steady_clock::now();
    if (std::exchange(d_last_taken, taken_from_all()) != taken_from_all()) {
        d_last_moved = now;
    } else if (now - d_last_moved >= stall_patience) {
        for (const input_pair& join : d_joins) {
            if (const auto cause = join.stall()) {
                const std::string refusal = changes({}).refusal();
                d_logger->error("{}{}{}", *cause, refusal.empty() ? "" : ". ", refusal);
                d_joins.clear();
                return;
            }
        }
    }
}

int stream_block::general_work(int noutput_items,
                               gr_vector_int& ninput_items,
                               gr_vector_const_void_star& input_items,
                               gr_vector_void_star& output_items)
{
    try {
        return work(noutput_items, ninput_items, input_items, output_items);
    } catch (const std::exception& fault) {
        // An exception would kill this thread and leave the others waiting for it.
        d_logger->error("stopping: {}", fault.what());
        return WORK_DONE;
    }
}

int stream_block::work(int noutput_items,
                       const gr_vector_int& ninput_items,
                       const gr_vector_const_void_star& input_items,
                       gr_vector_void_star& output_items)
{
    for (size_t port = 0; port < d_ports.size(); port++) {
        d_begins[port] = taken(port);
    }
    // Each turn's pulses go out while they are still in the cache.
    int room = finished() ? 0 : d_pacers.wait_for_room(noutput_items);
    if (room == 0) {
        return finished() ? WORK_DONE : 0;
    }
    int written = 0;
    for (; room > 0; room = d_pacers.room(noutput_items - written)) {
        if (const auto n = static_cast<int>(std::min<int64_t>(room, deliverable()))) {
            give_at(written, n, output_items);
            written += n;
            continue;
        }
        bool moved = false;
        for (size_t port = 0; port < d_ports.size() && !finished(); port++) {
            if (wants(port)) {
                moved |= take_part(
                    port, ninput_items[port], input_items[port], items_for(room));
            }
        }
        if (!moved) {
            break;
        }
        advance();
    }

    const bool stuck = std::all_of(d_ports.begin(),
                                   d_ports.end(),
                                   [](const port_state& port) { return port.closed; });
    return written == 0 && (finished() || stuck) ? WORK_DONE : written;
}

void stream_block::give_at(int offset, int n, const gr_vector_void_star& output_items)
{
    d_outputs = output_items;
    for (size_t port = 0; port < d_outputs.size(); port++) {
        const size_t size =
            output_signature()->sizeof_stream_item(static_cast<int>(port));
        d_outputs[port] = static_cast<char*>(d_outputs[port]) + offset * size;
    }
    give(n, d_outputs);
    d_given += n;
    pass_tags(d_outputs.size());
    advance();
}

void stream_block::pass_tags(size_t outputs)
{
    add_to_all(release_tags(d_given), outputs);
}

void stream_block::add_to_all(const std::vector<tag_t>& tags, size_t outputs)
{
    for (const tag_t& tag : tags) {
        for (size_t port = 0; port < outputs; port++) {
            add_item_tag(port, tag);
        }
    }
}

std::vector<tag_t>& stream_block::release_tags(int64_t end)
{
    d_tags.clear();
    d_relay.release(end, d_tags);
    return d_tags;
}

bool stream_block::take_part(size_t port, int available, const void* items, double wanted)
{
    const int64_t begin = d_begins[port];
    const auto turn = static_cast<int>(std::clamp<double>(
        wanted, shortest_turn, (paused(port) ? 8 : 1) * items_per_turn));
    const int64_t from = taken(port);
    const int left = unsettled() > 0 && !detail()->input(port)->done() ? unsettled() : 0;
    const auto n =
        static_cast<int>(std::clamp<int64_t>(begin + available - left - from, 0, turn));
    if (n == 0) {
        d_ports[port].closed = peek(port).second;
        if (d_ports[port].closed) {
            close(port);
        }
        return d_ports[port].closed;
    }
    get_tags_in_range(d_tags, port, from, from + n);
    const auto item_size = input_signature()->sizeof_stream_item(static_cast<int>(port));
    const int count = take(
        port, static_cast<const char*>(items) + (from - begin) * item_size, n, d_tags);
    d_ports[port].taken += count;
    for (const tag_t& tag : d_tags) {
        if (static_cast<int64_t>(tag.offset) < from + count) {
            d_relay.keep(tag, port);
        }
    }
    consume(static_cast<int>(port), count);
    return true;
}

void stream_block::give_pulses(size_t port,
                               codec::tag_writer& writer,
                               kernel::pulse_queue& train,
                               int n,
                               void* items)
{
    d_tags.clear();
    d_pacers[port].look_at(train);
    writer.write(train, n, static_cast<int8_t*>(items), d_tags);
    d_pacers[port].wrote(writer.item(), train.first);
    for (const tag_t& tag : d_tags) {
        add_item_tag(port, tag);
    }
}

} // namespace gr::ifc
