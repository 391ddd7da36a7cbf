// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_sink.h"
#include "base/stream_block.h"

#include <gnuradio/ifc/probe.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc {

namespace {

class probe_impl : public probe, public pulse_sink
{
public:
    explicit probe_impl(double interval)
        : gr::block("probe", pulse_ports(1), pulse_ports(0)),
          d_interval(kernel::require_positive("interval", interval))
    {
        message_port_register_out(d_port);
    }

    double pulse_rate() const override { return snapshot().pulse_rate(); }
    uint64_t pulses() const override { return snapshot().pulses; }
    uint64_t items() const override { return snapshot().items; }
    uint64_t saturations() const override { return snapshot().saturations; }
    uint64_t gaps() const override { return snapshot().gaps(); }
    double threshold() const override { return snapshot().threshold; }
    double bias() const override { return snapshot().bias; }
    uint64_t bursts() const override { return snapshot().bursts; }

private:
    struct tally {
        int64_t items = 0;
        uint64_t pulses = 0;
        uint64_t saturations = 0;
        uint64_t gap_events = 0;
        uint64_t gap_tags = 0;
        int64_t last_gap_tag = -1;
        uint64_t bursts = 0;
        bool paused = false;
        double threshold = 0;
        double bias = 0;
        double samp_rate = 0;

        int64_t opened = 0; //!< the first item of this interval
        int64_t due = INT64_MAX;
        uint64_t pulses_before = 0;
        std::optional<double> last_rate;

        double rate_so_far() const
        {
            return items == opened ? 0
                                   : static_cast<double>(pulses - pulses_before) *
                                         samp_rate / static_cast<double>(items - opened);
        }
        double pulse_rate() const { return last_rate.value_or(rate_so_far()); }
        //! Most gaps show both ways, but not always on one item.
        uint64_t gaps() const { return std::max(gap_events, gap_tags); }
    };

    tally snapshot() const
    {
        const auto held = guard();
        return d_now;
    }

    void begin() override { d_now = {}; }
    void finish() override { d_now.pulses += train().size(); }

    void take(int64_t /*from*/, int64_t to) override
    {
        kernel::pulse_queue& queue = train();
        auto tag = tags().begin();
        while (d_now.items < to) {
            const int64_t next_mark = follow_marks();
            d_now.items = std::min({ to, next_mark, d_now.due });
            const auto until = static_cast<double>(d_now.items - queue.origin);
            const size_t n =
                std::lower_bound(queue.times.begin(), queue.times.end(), until) -
                queue.times.begin();
            queue.drop(n);
            d_now.pulses += n;
            for (; tag != tags().end() && static_cast<int64_t>(tag->offset) < d_now.items;
                 ++tag) {
                count(*tag);
            }
            if (d_now.items == d_now.due) {
                d_now.last_rate = d_now.rate_so_far();
                publish();
                open_interval();
            }
        }
        queue.anchors.clear();
    }

    //! Apply the marks of the next item, and return the item of the mark after them.
    int64_t follow_marks()
    {
        for (auto& marks = train().marks; !marks.empty(); marks.pop_front()) {
            const kernel::mark& m = marks.front();
            const int64_t item = train().origin + static_cast<int64_t>(m.time);
            if (item > d_now.items) {
                return item;
            }
            d_now.gap_events += m.kind == kernel::event::gap;
            d_now.bursts += d_now.paused && m.params.paused == 0;
            d_now.paused = m.params.paused != 0;
            d_now.threshold = m.params.threshold;
            d_now.bias = m.params.bias;
            if (m.params.samp_rate != d_now.samp_rate) {
                d_now.samp_rate = m.params.samp_rate;
                open_interval();
            }
        }
        return INT64_MAX;
    }

    void count(const tag_t& tag)
    {
        const auto item = static_cast<int64_t>(tag.offset);
        d_now.saturations += tag.key == codec::saturated_key();
        if (tag.key == codec::gap_key() && item != d_now.last_gap_tag) {
            d_now.gap_tags++;
            d_now.last_gap_tag = item;
        }
    }

    void open_interval()
    {
        const double length = std::clamp(d_interval * d_now.samp_rate, 1.0, 0x1p62);
        d_now.opened = d_now.items;
        d_now.due = d_now.items + std::llround(length);
        d_now.pulses_before = d_now.pulses;
    }

    void publish()
    {
        pmt::pmt_t stats = pmt::make_dict();
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            stats = pmt::dict_add(stats, pmt::intern(key), value);
        };
        if (d_now.bias != 0) {
            add("bias", pmt::from_double(d_now.bias));
        }
        add("threshold", pmt::from_double(d_now.threshold));
        add("gaps", pmt::from_uint64(d_now.gaps()));
        add("saturations", pmt::from_uint64(d_now.saturations));
        add("items", pmt::from_uint64(d_now.items));
        add("pulses", pmt::from_uint64(d_now.pulses));
        add("pulse_rate", pmt::from_double(d_now.pulse_rate()));
        message_port_pub(d_port, stats);
    }

    const pmt::pmt_t d_port = pmt::intern("stats");
    double d_interval;
    tally d_now;
};

} // namespace

probe::sptr probe::make(double interval)
{
    return gnuradio::make_block_sptr<probe_impl>(interval);
}

} // namespace gr::ifc
