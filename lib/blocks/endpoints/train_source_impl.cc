// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_source.h"
#include "base/stream_block.h"

#include <gnuradio/ifc/train_source.h>

#include <algorithm>
#include <stdexcept>

namespace gr::ifc {

namespace {

class train_source_impl : public train_source, public pulse_source
{
public:
    train_source_impl(const kernel::train_view& train,
                      double samp_rate,
                      int64_t items,
                      bool repeat,
                      const std::vector<kernel::timed_anchor>& anchors,
                      std::optional<double> center_freq,
                      int pulses_per_tag)
        : gr::block("train_source", pulse_ports(0), pulse_ports(1)),
          d_times(train.times, train.times + train.size),
          d_polarities(train.polarities, train.polarities + train.size),
          d_view{
              d_times.data(), d_polarities.data(), train.size, train.marks, train.stop
          },
          d_samp_rate(kernel::require_positive("samp_rate", samp_rate)),
          d_items(items),
          d_repeat(repeat),
          d_anchors(anchors),
          d_center_freq(center_freq),
          d_hints{ pulses_per_tag, 0 }
    {
        if (train.marks.empty()) {
            throw std::invalid_argument("train must have a start");
        }
        if (items < 1) {
            throw std::invalid_argument("items must be 1 or more");
        }
        for (const kernel::mark& m : train.marks) {
            kernel::train_params params = m.params;
            params.samp_rate = samp_rate;
            params.for_stream(); // checks them
            d_hints.validate();
        }
    }

private:
    passage passage_for(const kernel::train_params& /*input*/) const override
    {
        return { kernel::with_max_interval({ d_samp_rate }, std::nullopt) };
    }

    void begin() override
    {
        set_hints(d_hints);
        begin_pass(0);
        if (d_center_freq) {
            tag_item(0, 0, pmt::intern("rx_freq"), pmt::from_double(*d_center_freq));
        }
        for (size_t i = 0; i < d_anchors.size(); i++) {
            const kernel::anchor tie = d_feed.anchor_for(d_anchors[i]);
            const int64_t item = std::max<int64_t>(tie.item, 0);
            const bool replaced = i + 1 < d_anchors.size() &&
                                  d_feed.anchor_for(d_anchors[i + 1]).item <= item;
            if (item < d_items && !replaced) {
                train().anchors.push_back(tie);
                tag_item(0, item, pmt::intern("rx_time"), codec::to_pmt(tie.at(item)));
                tag_item(0, item, pmt::intern("rx_rate"), pmt::from_double(d_samp_rate));
            }
        }
    }

    void begin_pass(int64_t item)
    {
        d_pass = item;
        d_pulses_before = train().total();
        d_feed = kernel::train_feed(d_view, d_view.start(), d_samp_rate);
    }

    bool refill(size_t /*port*/) override
    {
        kernel::pulse_queue& out = train();
        const size_t old_pulses = out.size();
        const size_t old_marks = out.marks.size();
        // The feed counts items and pulses from the beginning of the pass.
        out.origin -= d_pass;
        d_feed.next(out);
        out.origin += d_pass;

        const auto end = static_cast<double>(d_pass + d_items - out.origin);
        const auto place = [end, where = kernel::context::stream({})](double time) {
            return std::min(where.snap(time), end);
        };
        std::transform(out.times.begin() + old_pulses,
                       out.times.end(),
                       out.times.begin() + old_pulses,
                       place);
        for (size_t i = old_marks; i < out.marks.size(); i++) {
            kernel::mark& m = out.marks[i];
            m.time = place(m.time);
            m.index += d_pulses_before;
            if (m.kind == kernel::event::gap) {
                const auto item = static_cast<int64_t>(std::min(m.time, end - 1));
                tag_item(0, out.origin + item, codec::gap_key(), pmt::PMT_T);
            }
        }

        // The last item waits for the last part, which may have pulses at the very end.
        out.horizon = out.closed ? end : std::min(place(out.horizon), end - 1);
        if (out.closed && d_repeat) {
            out.closed = false;
            begin_pass(d_pass + d_items);
        }
        return true;
    }

    std::vector<double> d_times;
    std::vector<int8_t> d_polarities;
    kernel::train_view d_view;
    double d_samp_rate;
    int64_t d_items;
    bool d_repeat;
    std::vector<kernel::timed_anchor> d_anchors;
    std::optional<double> d_center_freq;
    codec::stream_hints d_hints;

    kernel::train_feed d_feed{ d_view };
    int64_t d_pass = 0;           //!< the first item of this pass
    uint64_t d_pulses_before = 0; //!< in earlier passes
};

} // namespace

train_source::sptr train_source::make(const kernel::train_view& train,
                                      double samp_rate,
                                      int64_t items,
                                      bool repeat,
                                      const std::vector<kernel::timed_anchor>& anchors,
                                      std::optional<double> center_freq,
                                      int pulses_per_tag)
{
    return gnuradio::make_block_sptr<train_source_impl>(
        train, samp_rate, items, repeat, anchors, center_freq, pulses_per_tag);
}

} // namespace gr::ifc
