// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse_source.h"
#include "log_once.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>

#include <algorithm>

namespace gr::ifc {

namespace {
//! Once an item is ready, a source is refilled only up to this many pulses or marks.
constexpr size_t source_pulses = 1 << 16;
constexpr size_t source_marks = 1 << 8;
} // namespace

bool pulse_source::start()
{
    d_report = log_once(d_logger);
    d_pacers.reset(*this, d_report);
    d_outputs.clear();
    for (int port = 0; port < detail()->noutputs(); port++) {
        d_outputs.push_back({ codec::tag_writer(), {}, {} });
    }
    try {
        begin();
    } catch (const std::exception& fault) {
        d_logger->error("stopping: {}", fault.what());
        d_outputs.clear();
    }
    return graph_member::start();
}

void pulse_source::set_hints(const codec::stream_hints& hints)
{
    for (output& out : d_outputs) {
        out.writer.set_hints(hints);
    }
}

void pulse_source::tag_item(size_t port,
                            int64_t item,
                            const pmt::pmt_t& key,
                            const pmt::pmt_t& value)
{
    d_outputs[port].others.keep(codec::make_tag(item, key, value), 0);
}

int pulse_source::general_work(int noutput_items,
                               gr_vector_int& /*ninput_items*/,
                               gr_vector_const_void_star& /*input_items*/,
                               gr_vector_void_star& output_items)
{
    try {
        return d_outputs.empty() ? WORK_DONE : write(noutput_items, output_items);
    } catch (const std::exception& fault) {
        // An exception would kill this thread and leave the others waiting for it.
        d_logger->error("stopping: {}", fault.what());
        return WORK_DONE;
    }
}

int64_t pulse_source::fill(size_t port, int wanted)
{
    output& out = d_outputs[port];
    const auto written = static_cast<double>(out.writer.item() - out.train.origin);
    if (const double step = kernel::context::stream({}).rebase(written); step > 0) {
        out.train.shift(step);
    }
    for (;;) {
        const int64_t ready = out.writer.ready(out.train);
        const bool crowded = ready > 0 && (out.train.size() >= source_pulses ||
                                           out.train.marks.size() >= source_marks);
        if (ready >= wanted || crowded || out.train.closed || !refill(port)) {
            return std::min<int64_t>(ready, wanted);
        }
    }
}

int pulse_source::write(int noutput_items, gr_vector_void_star& output_items)
{
    // A source that writes nothing is put to sleep, and one that messages feed cannot
    // wait.
    if (passage_for({}).by_messages) {
        d_pacers.room(noutput_items); // which still drops the tags that have been read
    } else {
        noutput_items = std::max(d_pacers.wait_for_room(noutput_items), 1);
    }
    int64_t n = noutput_items;
    for (size_t port = 0; port < d_outputs.size(); port++) {
        const int64_t ready = fill(port, noutput_items);
        // The scheduler sees that the reader has ended only once the buffer is full.
        if (ready == 0 && (train(port).closed || detail()->output(port)->done())) {
            return WORK_DONE;
        }
        n = std::min(n, ready);
    }
    for (size_t port = 0; port < d_outputs.size(); port++) {
        output& out = d_outputs[port];
        d_tags.clear();
        d_pacers[port].look_at(out.train);
        out.writer.write(out.train, n, static_cast<int8_t*>(output_items[port]), d_tags);
        d_pacers[port].wrote(out.writer.item(), out.train.first);
        out.others.release(out.writer.item(), d_tags);
        for (const tag_t& tag : d_tags) {
            add_item_tag(port, tag);
        }
    }
    return static_cast<int>(n);
}

} // namespace gr::ifc
