// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_sink.h"
#include "base/radio_tags.h"
#include "base/stream_block.h"
#include "pulse_pdu.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/ifc/burst_sink.h>
#include <gnuradio/ifc/kernel/reconstructor.h>

namespace gr::ifc {

namespace {

class burst_sink_impl final : public burst_sink, public pulse_sink
{
public:
    burst_sink_impl(size_t rails, int max_samples)
        : gr::block("ifc_burst_sink", pulse_ports(rails), pulse_ports(0)),
          d_ports(rails),
          d_most(max_samples)
    {
        if (max_samples < 1) {
            throw std::invalid_argument("max_samples must be 1 or more, not " +
                                        std::to_string(max_samples));
        }
        message_port_register_out(pdu_port());
    }

    // Messages that are sent after a sink's last call of work may not be read. So one
    // item waits for the end of the stream, and brings a call in which to send the last
    // burst.
    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        for (size_t port = 0; port < d_ports; port++) {
            required[port] = items_left(port) ? 1 : 2;
        }
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int n = *std::min_element(ninput_items.begin(), ninput_items.end());
        d_last = items_left(0) == n || items_left(d_ports - 1) == n;
        gr_vector_int taken(d_ports, d_last ? n : n - 1);
        return pulse_sink::general_work(noutput_items, taken, input_items, output_items);
    }

private:
    //! From an item on.
    struct stretch {
        int64_t item;
        bool paused;
        double samp_rate;
    };

    //! None until that input has ended.
    std::optional<int> items_left(size_t port) const
    {
        const buffer_reader_sptr input = detail()->input(port);
        const gr::thread::scoped_lock held(*input->mutex());
        return input->done() ? std::optional(input->items_available()) : std::nullopt;
    }

    void begin() override
    {
        d_rails.clear();
        while (d_rails.size() < d_ports) {
            d_rails.emplace_back(kernel::reading::for_reconstructor("auto", std::nullopt),
                                 kernel::context::stream(reporter()));
        }
        d_stretches = { { 0, true, 0 } };
        d_anchors.clear();
        d_tunings.clear();
        d_samples.clear();
        d_item = 0;
        d_seconds = 0;
    }

    void take(int64_t /*from*/, int64_t to) override
    {
        for (const tag_t& tag : tags()) {
            if (const auto freq = radio_tags::of(tag).freq) {
                d_tunings.emplace_back(tag.offset, *freq);
            }
        }
        int64_t end = to;
        for (size_t port = 0; port < d_ports; port++) {
            train(port).closed = d_last;
            const kernel::pulse_queue part = kernel::take_part(train(port));
            if (port == 0) {
                note(part);
            }
            kernel::append_part(part, d_rails[port].input());
            d_rails[port].read();
            end = std::min(end, d_item + d_rails[port].ready());
        }
        gather(end);
        if (d_last) {
            send(true);
        }
    }

    void note(const kernel::pulse_queue& part)
    {
        d_anchors.insert(d_anchors.end(), part.anchors.begin(), part.anchors.end());
        for (const kernel::mark& m : part.marks) {
            const stretch next{ part.origin + std::llround(m.time),
                                m.params.paused != 0,
                                m.params.samp_rate };
            if (m.kind == kernel::event::gap ||
                next.paused != d_stretches.back().paused ||
                next.samp_rate != d_stretches.back().samp_rate) {
                d_stretches.push_back(next);
            }
        }
    }

    void gather(int64_t end)
    {
        while (d_item < end) {
            const stretch now = d_stretches.front();
            const int64_t stop = d_stretches.size() > 1 ? d_stretches[1].item : INT64_MAX;
            const auto held = static_cast<int64_t>(d_samples.size() / d_ports);
            if (stop <= d_item || held == d_most) {
                send(stop <= d_item);
                d_stretches.erase(d_stretches.begin(),
                                  d_stretches.begin() + (stop <= d_item));
                continue;
            }
            const int64_t n =
                std::min({ end, stop, now.paused ? end : d_item + d_most - held }) -
                d_item;
            if (held == 0) {
                describe(now.samp_rate);
            }
            d_samples.resize(now.paused ? 0 : (held + n) * d_ports);
            for (size_t port = 0; port < d_ports; port++) {
                now.paused ? d_rails[port].skip(n)
                           : d_rails[port].write(&d_samples[held * d_ports + port],
                                                 n,
                                                 static_cast<std::ptrdiff_t>(d_ports));
            }
            d_item += n;
            d_seconds += now.samp_rate > 0 ? static_cast<double>(n) / now.samp_rate : 0;
        }
    }

    //! The metadata of a PDU that begins now.
    void describe(double samp_rate)
    {
        while (d_anchors.size() > 1 && d_anchors[1].item <= d_item) {
            d_anchors.pop_front();
        }
        while (d_tunings.size() > 1 && d_tunings[1].first <= d_item) {
            d_tunings.pop_front();
        }
        d_meta = pmt::make_dict();
        add("time", pmt::from_double(d_seconds));
        add("offset", pmt::from_uint64(d_item));
        add("samp_rate", pmt::from_double(samp_rate));
        if (!d_anchors.empty()) {
            add("rx_time", codec::to_pmt(d_anchors[0].at(d_item)));
        }
        if (!d_tunings.empty()) {
            add("rx_freq", pmt::from_double(d_tunings[0].second));
        }
    }

    void add(const char* key, const pmt::pmt_t& value)
    {
        d_meta = pmt::dict_add(d_meta, pmt::intern(key), value);
    }

    void send(bool complete)
    {
        if (d_samples.empty()) {
            return;
        }
        add("complete", pmt::from_bool(complete));
        const size_t n = d_samples.size() / d_ports;
        message_port_pub(pdu_port(),
                         pmt::cons(d_meta,
                                   d_ports == 1 ? pmt::init_f32vector(n, d_samples.data())
                                                : pmt::init_c32vector(
                                                      n,
                                                      reinterpret_cast<const gr_complex*>(
                                                          d_samples.data()))));
        d_samples.clear();
    }

    const size_t d_ports;
    const int64_t d_most;
    bool d_last = false;
    std::vector<kernel::reconstructor> d_rails;
    std::deque<stretch> d_stretches; //!< the one in force, and those to come
    std::deque<kernel::anchor> d_anchors;
    std::deque<std::pair<int64_t, double>> d_tunings;
    int64_t d_item = 0; //!< of the next sample
    double d_seconds = 0;
    pmt::pmt_t d_meta;
    std::vector<float> d_samples;
};

} // namespace

burst_sink::sptr burst_sink::make(bool iq, int max_samples)
{
    return gnuradio::make_block_sptr<burst_sink_impl>(iq ? 2 : 1, max_samples);
}

} // namespace gr::ifc
