// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_sink.h"
#include "base/stream_block.h"

#include <gnuradio/ifc/train_sink.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::ifc {

namespace {

class train_sink_impl : public train_sink, public pulse_sink
{
public:
    explicit train_sink_impl(int64_t max_pulses)
        : gr::block("train_sink", pulse_ports(1), pulse_ports(0)),
          d_max_pulses(max_pulses),
          d_room(max_pulses)
    {
        if (max_pulses < 1) {
            throw std::invalid_argument("max_pulses must be 1 or more, not " +
                                        std::to_string(max_pulses));
        }
    }

    contents collected() const override
    {
        contents copy;
        {
            const auto held = guard();
            copy.train.times.append(d_kept.times.begin(), d_kept.size());
            copy.train.polarities.append(d_kept.polarities.begin(), d_kept.size());
            copy.train.marks = d_kept.marks;
            copy.train.anchors = d_kept.anchors;
            copy.train.horizon = d_kept.horizon;
            copy.center_freq = d_center_freq;
        }
        copy.train.closed = true;
        copy.anchors = kernel::convert_to_seconds(copy.train);
        return copy;
    }

    bool full() const override
    {
        const auto held = guard();
        return d_full;
    }

private:
    //! About the memory of a mark, in pulses.
    static constexpr int64_t event_cost = 16;

    void begin() override { d_earlier = static_cast<int64_t>(d_kept.horizon); }
    void finish() override { keep_before(kernel::infinity); }

    void take(int64_t /*from*/, int64_t /*to*/) override
    {
        for (const tag_t& tag : tags()) {
            if (!d_full && tag.key == d_freq_key && tag.value &&
                (tag.value->is_real() || tag.value->is_integer())) {
                note_tuning(pmt::to_double(tag.value));
            }
        }
        keep_before(train().horizon);
    }

    void note_tuning(double freq)
    {
        if (!d_center_freq) {
            d_center_freq = freq;
        } else if (freq != *d_center_freq) {
            reporter()(
                kernel::severity::warning,
                "retuned",
                "the radio was retuned, and a train has one center_freq: it stays " +
                    kernel::show(*d_center_freq) + " Hz");
        }
    }

    void keep_before(double until)
    {
        kernel::pulse_queue& in = train();
        const auto base = static_cast<double>(d_earlier + in.origin);
        if (!d_full) {
            d_kept.horizon = base + in.horizon;
        }
        for (;;) {
            if (const kernel::mark* m = in.mark_before(until)) {
                keep_anchors(m->time);
                if (admit(d_kept.marks.empty() ? 0 : event_cost, base + m->time)) {
                    d_kept.add_mark(m->kind, base + m->time, m->params, m->lead);
                }
                in.marks.pop_front();
            } else if (const size_t n = in.run_before(until, false); n > 0) {
                keep_pulses(n, base);
            } else {
                break;
            }
        }
        keep_anchors(until);
    }

    void keep_pulses(size_t n, double base)
    {
        kernel::pulse_queue& in = train();
        keep_anchors(in.times[0]);
        const size_t fitting = d_full ? 0 : std::min<size_t>(n, d_room);
        std::transform(in.times.begin(),
                       in.times.begin() + fitting,
                       d_kept.times.room(fitting),
                       [base](double time) { return base + time; });
        d_kept.times.commit(fitting);
        d_kept.polarities.append(in.polarities.begin(), fitting);
        d_room -= static_cast<int64_t>(fitting);
        if (fitting < n) {
            admit(1, base + in.times[fitting]);
        }
        in.drop(n);
    }

    //! Keep the anchors up to \p time.
    void keep_anchors(double time)
    {
        kernel::pulse_queue& in = train();
        for (; !in.anchors.empty() &&
               static_cast<double>(in.anchors.front().item - in.origin) <= time;
             in.anchors.pop_front()) {
            kernel::anchor tie = in.anchors.front();
            tie.item += d_earlier;
            if (admit(d_kept.anchors.empty() ? 0 : event_cost,
                      static_cast<double>(tie.item))) {
                d_kept.anchors.push_back(tie);
            }
        }
    }

    //! Take up room for something at \p time, or else end the train there.
    bool admit(int64_t cost, double time)
    {
        if (!d_full && cost > d_room) {
            d_full = true;
            d_kept.horizon =
                std::max({ time,
                           d_kept.size() > 0 ? d_kept.times.back() : 0,
                           d_kept.marks.empty() ? 0 : d_kept.marks.back().time });
            reporter()(
                kernel::severity::warning,
                "full",
                "the train has reached max_pulses = " + std::to_string(d_max_pulses) +
                    ", and later input is discarded; raise max_pulses to keep more");
        }
        d_room -= d_full ? 0 : cost;
        return !d_full;
    }

    const pmt::pmt_t d_freq_key = pmt::intern("rx_freq");
    int64_t d_max_pulses;
    int64_t d_room;
    bool d_full = false;
    int64_t d_earlier = 0;      //!< the items of earlier runs
    kernel::pulse_queue d_kept; //!< in items from the first of all
    std::optional<double> d_center_freq;
};

} // namespace

train_sink::sptr train_sink::make(int64_t max_pulses)
{
    return gnuradio::make_block_sptr<train_sink_impl>(max_pulses);
}

} // namespace gr::ifc
