// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/log_once.h"
#include "base/stream_block.h"
#include "graph/graph_member.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/sweep_capture.h>

#include <algorithm>
#include <mutex>
#include <stdexcept>

namespace gr::ifc {

namespace {

/*
 * Not a stream_block: the scheduler ends a sink as soon as any input is drained and done,
 * and the blocks upstream with it. So an input that is ahead of the others is read, lest
 * a diamond deadlock, but its last item is left in the buffer.
 */
class sweep_capture_impl final : public sweep_capture, public graph_member
{
public:
    sweep_capture_impl(size_t inputs, double span)
        : gr::block("ifc_sweep_capture", pulse_ports(inputs), pulse_ports(0)),
          d_inputs(inputs),
          d_span(kernel::require_positive("span", span)),
          d_sweeper(inputs, span, 1, 0, 0)
    {
    }

    double span() const override
    {
        const std::lock_guard guard(d_mutex);
        return d_span;
    }

    void set_span(double span) override
    {
        const std::lock_guard guard(d_mutex);
        d_span = kernel::require_positive("span", span);
    }

    kernel::sweep snapshot(bool under_way) const override
    {
        const std::lock_guard guard(d_mutex);
        return under_way ? d_sweeper.under_way() : d_sweeper.whole();
    }

    bool start() override
    {
        const kernel::reporter report = log_once(d_logger);
        d_readers.clear();
        for (size_t port = 0; port < d_inputs; port++) {
            d_readers.push_back(reader_for(static_cast<int>(port), report));
        }
        d_trains = std::vector<kernel::pulse_queue>(d_inputs);
        d_taken.assign(d_inputs, 0);
        d_swept = 0;
        d_timed = false;
        return graph_member::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        for (size_t port = 0; port < d_inputs; port++) {
            const buffer_reader_sptr input = detail()->input(port);
            const gr::thread::scoped_lock guard(*input->mutex());
            required[port] = input->items_available();
        }
        const int64_t common = common_end(required);
        bool idle = true;
        for (size_t port = 0; port < d_inputs; port++) {
            idle &= portion(port, required[port], common) == 0;
        }
        for (size_t port = 0; port < d_inputs; port++) {
            required[port] = idle && d_taken[port] == common ? 1 : 0;
        }
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& available,
                     gr_vector_const_void_star& items,
                     gr_vector_void_star& /*output_items*/) override
    {
        const int64_t common = common_end(available);
        for (size_t port = 0; port < d_inputs; port++) {
            if (const int n = portion(port, available[port], common); n > 0) {
                take(port, static_cast<const int8_t*>(items[port]), n);
            }
        }
        sweep_to(common);
        return 0;
    }

private:
    //! An input stops running ahead when this many of its pulses, or marks, wait.
    static constexpr size_t most_pulses = 1 << 22;
    static constexpr size_t most_marks = 1 << 14;
    static constexpr int64_t origin_step = 1 << 16;

    //! The item that every input has reached.
    int64_t common_end(const gr_vector_int& available) const
    {
        int64_t end = INT64_MAX;
        for (size_t port = 0; port < d_inputs; port++) {
            end = std::min(end, d_taken[port] + available[port]);
        }
        return end;
    }

    int portion(size_t port, int available, int64_t common) const
    {
        const kernel::pulse_queue& train = d_trains[port];
        const bool full = train.size() >= most_pulses || train.marks.size() >= most_marks;
        return static_cast<int>(
            std::max<int64_t>({ common - d_taken[port], full ? 0 : available - 1, 0 }));
    }

    void take(size_t port, const int8_t* items, int n)
    {
        get_tags_in_range(d_tags, port, d_taken[port], d_taken[port] + n);
        d_found.clear();
        d_readers[port].read(items, n, d_tags, d_trains[port], d_found);
        d_trains[port].anchors.clear();
        d_taken[port] += n;
        consume(static_cast<int>(port), n);
    }

    void sweep_to(int64_t item)
    {
        const auto tagged =
            std::find_if(d_readers.begin(), d_readers.end(), [](const auto& reader) {
                return reader.params().has_value();
            });
        if (const auto params =
                tagged == d_readers.end() ? std::nullopt : tagged->params()) {
            const double rate = params->samp_rate;
            const std::lock_guard guard(d_mutex);
            if (!d_timed) {
                d_sweeper = { d_inputs, d_span, rate, 0, 0 };
                d_timed = true;
            } else if (rate != d_sweeper.samp_rate() ||
                       d_span != d_sweeper.under_way().span) {
                d_sweeper = { d_inputs, d_span, rate, d_swept, d_sweeper.now() };
            }
            d_sweeper.advance(d_trains, item);
        }
        d_swept = item;
        for (kernel::pulse_queue& train : d_trains) {
            if (item - train.origin >= origin_step) {
                train.shift(static_cast<double>(item - train.origin));
            }
        }
    }

    const size_t d_inputs;
    std::vector<codec::tag_reader> d_readers;
    std::vector<kernel::pulse_queue> d_trains;
    std::vector<int64_t> d_taken;
    int64_t d_swept = 0;
    bool d_timed = false; //!< a tag has told the sample rate
    std::vector<tag_t> d_tags;
    std::vector<tag_t> d_found;

    mutable std::mutex d_mutex; //!< guards the two below
    double d_span;
    kernel::sweeper d_sweeper;
};

} // namespace

sweep_capture::sptr sweep_capture::make(int num_inputs, double span)
{
    if (num_inputs < 1) {
        throw std::invalid_argument("num_inputs must be 1 or more, not " +
                                    std::to_string(num_inputs));
    }
    return gnuradio::make_block_sptr<sweep_capture_impl>(num_inputs, span);
}

} // namespace gr::ifc
