// SPDX-License-Identifier: GPL-3.0-or-later
#include "anchors.h"
#include "bindings.h"
#include "trains.h"

#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/codec/tag_writer.h>
#include <gnuradio/ifc/kernel/seconds.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;
using wall_pair = std::pair<uint64_t, double>;

pmt::pmt_t pack_batch(const flat_array<double>& times,
                      const flat_array<int8_t>& polarities,
                      const kernel::train_params& params,
                      std::optional<kernel::event> event,
                      double event_time)
{
    if (times.size() != polarities.size()) {
        throw std::invalid_argument("times and polarities must have the same length");
    }
    codec::batch b;
    b.params = params.for_stream();
    b.times = times.data();
    b.polarities = polarities.data();
    b.size = times.size();
    b.event = event;
    b.event_time = event_time;
    b.validate();
    return codec::to_pmt(b, codec::describe(b.params, b.hints));
}

py::dict unpack_batch(const pmt::pmt_t& value)
{
    const codec::batch b = codec::from_pmt(value);
    const auto size = static_cast<py::ssize_t>(b.size);
    std::optional<wall_pair> rx_time;
    if (b.rx_time) {
        rx_time = { b.rx_time->seconds, b.rx_time->fraction };
    }
    return py::dict("times"_a = flat_array<double>(size, b.times),
                    "polarities"_a = flat_array<int8_t>(size, b.polarities),
                    "params"_a = b.params,
                    "event"_a = b.event,
                    "event_time"_a = b.event_time,
                    "previous"_a = b.previous,
                    "rx_time"_a = rx_time);
}

std::pair<flat_array<int8_t>, std::vector<tag_t>>
write_stream(const train& pulses,
             const std::vector<anchor_row>& anchors,
             double samp_rate,
             double zero,
             int64_t n,
             int pulses_per_tag)
{
    const kernel::train_view view = pulses.view();
    kernel::train_feed feed(view, zero, samp_rate);
    kernel::pulse_queue queue;
    while (!queue.closed) {
        feed.next(queue);
    }
    queue.horizon = static_cast<double>(n);
    for (const kernel::timed_anchor& tie : anchors_from_rows(anchors)) {
        queue.anchors.push_back(feed.anchor_for(tie));
    }
    flat_array<int8_t> items(n);
    std::vector<tag_t> tags;
    codec::tag_writer writer;
    writer.set_hints({ pulses_per_tag, 0 });
    writer.write(queue, n, items.mutable_data(), tags);
    return { items, tags };
}

std::pair<train, std::vector<anchor_row>> read_stream(const std::vector<tag_t>& tags,
                                                      int64_t n)
{
    kernel::pulse_queue queue;
    run_kernels([&](const kernel::context& where) {
        std::vector<tag_t> found;
        codec::tag_reader("the stream", where.report)
            .read(nullptr, n, tags, queue, found);
    });
    queue.drop_after(queue.horizon);
    const auto anchors = rows_from_anchors(kernel::convert_to_seconds(queue));
    return { train::adopt(std::move(queue)), anchors };
}

const submodule tags_module("tags", [](py::module_& m) {
    m.attr("PULSE_KEY") = codec::pulses_key();
    m.attr("GAP_KEY") = codec::gap_key();
    m.attr("SATURATED_KEY") = codec::saturated_key();
    m.attr("DEFAULT_PULSES_PER_TAG") = codec::default_pulses_per_tag;
    m.def("pack_batch",
          &pack_batch,
          "times"_a,
          "polarities"_a,
          "params"_a,
          "event"_a,
          "event_time"_a,
          "The value of a pulse tag.");
    m.def("unpack_batch", &unpack_batch, "value"_a, "The fields of a pulse tag's value.");
    m.def("write_stream",
          &write_stream,
          "train"_a,
          "anchors"_a,
          "samp_rate"_a,
          "zero"_a,
          "n"_a,
          "pulses_per_tag"_a,
          "The n items, and the tags, of a train. Item 0 is the time zero.");
    m.def("read_stream",
          &read_stream,
          "tags"_a,
          "n"_a,
          "The train, and its anchors, in the sorted tags of n items.");
});

} // namespace
} // namespace gr::ifc::bindings
