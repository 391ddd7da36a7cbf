// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse_sink.h"
#include "log_once.h"

#include <gnuradio/block_detail.h>

#include <algorithm>

namespace gr::ifc {

bool pulse_sink::start()
{
    const auto held = guard();
    d_report = log_once(d_logger);
    d_item = 0;
    d_inputs.clear();
    for (int port = 0; port < detail()->ninputs(); port++) {
        d_inputs.push_back({ reader_for(port, d_report), {}, {} });
    }
    try {
        begin();
    } catch (const std::exception& fault) {
        d_logger->error("stopping: {}", fault.what());
        d_inputs.clear();
    }
    return graph_member::start();
}

bool pulse_sink::stop()
{
    graph_member::stop();
    const auto held = guard();
    if (d_inputs.empty()) {
        return true;
    }
    for (input& in : d_inputs) {
        in.reader.close(in.train);
    }
    try {
        finish();
    } catch (const std::exception& fault) {
        d_logger->error("stopping: {}", fault.what());
    }
    d_inputs.clear();
    return true;
}

int pulse_sink::general_work(int /*noutput_items*/,
                             gr_vector_int& ninput_items,
                             gr_vector_const_void_star& input_items,
                             gr_vector_void_star& /*output_items*/)
{
    const auto held = guard();
    if (d_inputs.empty()) {
        return WORK_DONE;
    }
    const int n = *std::min_element(ninput_items.begin(), ninput_items.end());
    try {
        for (size_t port = 0; port < d_inputs.size(); port++) {
            read(port, input_items[port], n);
        }
        take(d_item, d_item + n);
    } catch (const std::exception& fault) {
        // An exception would kill this thread and leave the others waiting for it.
        d_logger->error("stopping: {}", fault.what());
        return WORK_DONE;
    }
    d_item += n;
    consume_each(n);
    return n;
}

void pulse_sink::read(size_t port, const void* items, int n)
{
    input& in = d_inputs[port];
    in.train.shift(kernel::context::stream({}).rebase(in.train.horizon));
    get_tags_in_range(in.tags, port, d_item, d_item + n);
    std::vector<tag_t> found;
    in.reader.read(static_cast<const int8_t*>(items), n, in.tags, in.train, found);
    if (!found.empty()) {
        in.tags.insert(in.tags.end(), found.begin(), found.end());
        std::stable_sort(in.tags.begin(), in.tags.end(), tag_t::offset_compare);
    }
}

} // namespace gr::ifc
