// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse_consumer.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::ifc {

namespace {
//! The pulses that may pile up before an input's first item tells how late it can be.
constexpr uint64_t blind_pulses = 1 << 22;
} // namespace

void pulse_consumer::reset(const kernel::context& where)
{
    d_readers.clear();
    for (int port = 0; port < detail()->ninputs(); port++) {
        d_readers.push_back(reader_for(port, where.report));
    }
    d_agreement.emplace(d_readers.size(), where.report);
    d_repeats.assign(d_readers.size(), false);
    d_pulses = 0;
    d_mover = tag_mover(d_ratio);
    reset_kernels(where);
}

int pulse_consumer::take(size_t port, const void* items, int n, std::vector<tag_t>& tags)
{
    if (d_repeats[port]) {
        return n;
    }
    kernel::pulse_queue& queue = train(port);
    const uint64_t before = queue.total();
    d_found.clear();
    d_readers[port].read(static_cast<const int8_t*>(items), n, tags, queue, d_found);
    d_pulses += queue.total() - std::min(before, queue.total());
    for (const tag_t& tag : d_found) {
        relay(tag, port);
    }

    if (d_agreement) {
        // The queue may still hold what earlier calls noted and checked.
        for (const kernel::mark& m : queue.marks) {
            const int64_t item = queue.origin + static_cast<int64_t>(m.time);
            if (item >= taken(port)) {
                d_agreement->note_rate(port, item, m.params.samp_rate);
                if (d_ratio.changes() && m.kind != kernel::event::change) {
                    d_mover.note_rate(item, m.params.samp_rate);
                }
            }
        }
        for (const kernel::anchor& clock : queue.anchors) {
            if (clock.item >= taken(port)) {
                d_agreement->note_clock(port, clock);
            }
        }
        d_agreement->check_before(taken_from_all());
    }
    return n;
}

std::vector<size_t> pulse_consumer::read_each_stream_once()
{
    std::vector<buffer_sptr> streams;
    std::vector<size_t> numbers;
    for (size_t port = 0; port < d_repeats.size(); port++) {
        const buffer_sptr stream = detail()->input(port)->buffer();
        numbers.push_back(std::find(streams.begin(), streams.end(), stream) -
                          streams.begin());
        d_repeats[port] = numbers.back() < streams.size();
        if (!d_repeats[port]) {
            streams.push_back(stream);
        }
    }
    return numbers;
}

bool pulse_consumer::paused(size_t port) const
{
    const auto& params = d_readers[port].params();
    return params && params->paused != 0;
}

void pulse_consumer::close(size_t port)
{
    if (!d_repeats[port]) {
        d_readers[port].close(train(port));
    }
    if (d_agreement) {
        d_agreement->check_before(taken_from_all());
    }
}

void pulse_consumer::change_rate(kernel::rate_ratio ratio)
{
    d_ratio = ratio;
    set_relative_rate(static_cast<uint64_t>(ratio.up()),
                      static_cast<uint64_t>(ratio.down()));
}

graph_member::passage pulse_consumer::passage_for(const kernel::train_params& input) const
{
    kernel::train_params output = input;
    output.samp_rate = d_ratio.scaled(input.samp_rate);
    return { output, hold_back(input), d_ratio.scaled(1) };
}

int64_t pulse_consumer::deliverable() const
{
    if (!d_ratio.changes()) {
        return stream_block::deliverable();
    }
    // The last item waits for the end, whose tags may have no later one to go to.
    int64_t end = INT64_MAX;
    for (int port = 0; port < detail()->ninputs(); port++) {
        end = std::min(end,
                       ended(port) ? d_ratio.ceil(taken(port))
                                   : d_ratio.floor(taken(port)) - 1);
    }
    return std::clamp<int64_t>(end - given(), 0, ready());
}

bool pulse_consumer::finished() const
{
    for (int port = 0; port < detail()->ninputs(); port++) {
        if (ended(port) && d_ratio.ceil(taken(port)) <= given()) {
            return true;
        }
    }
    return false;
}

void pulse_consumer::pass_tags(size_t outputs)
{
    const int64_t end = d_ratio.changes() ? taken_from_all() : given();
    std::vector<tag_t>& tags = release_tags(end);
    if (d_ratio.changes()) {
        d_mover.take(tags, end);
        tags = d_mover.release(given(), finished());
    }
    restate(tags);
    add_to_all(tags, outputs);
}

codec::stream_hints pulse_consumer::hints() const
{
    codec::stream_hints hints = input_hints();
    hints.latency = std::min(d_ratio.scaled(hints.latency), longest_lead);
    return hints;
}

codec::stream_hints pulse_consumer::input_hints() const
{
    codec::stream_hints hints;
    for (auto reader = d_readers.rbegin(); reader != d_readers.rend(); ++reader) {
        if (const auto& params = reader->params()) {
            hints.pulses_per_tag = reader->hints().pulses_per_tag;
            hints.latency =
                std::max(hints.latency, reader->hints().latency + hold_back(*params));
        }
    }
    hints.latency = std::min(hints.latency, longest_lead);
    return hints;
}

int64_t pulse_consumer::allowed_lead() const
{
    if (taken_from_all() == 0 && d_pulses < blind_pulses) {
        return static_cast<int64_t>(longest_lead);
    }
    // A branch that passes through samples does not carry its latency: allow it as much
    // again.
    return static_cast<int64_t>(2 * input_hints().latency);
}

} // namespace gr::ifc
