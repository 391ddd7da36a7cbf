// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_source.h"
#include "base/stream_block.h"
#include "pulse_pdu.h"

#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/pdu.h>

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <utility>

namespace gr::ifc {

namespace {

class pdu_to_pulses_impl : public pdu_to_pulses, public pulse_source
{
public:
    explicit pdu_to_pulses_impl(int64_t max_pulses)
        : gr::block("pdu_to_pulses", pulse_ports(0), pulse_ports(1)),
          d_max_pulses(max_pulses)
    {
        if (max_pulses < 1) {
            throw std::invalid_argument("max_pulses must be 1 or more, not " +
                                        std::to_string(max_pulses));
        }
        message_port_register_in(pdu_port());
        set_msg_handler(pdu_port(),
                        [this](const pmt::pmt_t& message) { receive(message); });
    }

    uint64_t dropped() const override { return d_dropped; }

private:
    //! About the memory of a PDU, in pulses.
    static constexpr size_t pdu_cost = 128;

    static size_t cost(const pulse_pdu& pdu)
    {
        return pdu.pulses + pdu_cost * (1 + pdu.others.size());
    }

    passage passage_for(const kernel::train_params& input) const override
    {
        passage fed{ input };
        fed.by_messages = true;
        return fed;
    }

    void begin() override
    {
        d_reader = codec::tag_reader("the PDU stream", reporter());
        d_item = 0;
        d_dropped = 0;
        // What was on its way at a stop() or a lock() is discarded, as items are.
        if (std::exchange(d_open, true)) {
            while (nmsgs(pdu_port()) > 0) {
                delete_head_nowait(pdu_port());
            }
            d_waiting.clear();
            d_queued = d_with_items = 0;
        }
    }

    // Handlers run in the block's own thread, between calls of work.
    void receive(const pmt::pmt_t& message)
    {
        pulse_pdu pdu;
        try {
            pdu = pulse_pdu::parse(message);
        } catch (const std::invalid_argument& fault) {
            d_dropped++;
            reporter()(kernel::severity::error,
                       "malformed PDU",
                       std::string("a PDU is malformed: ") + fault.what() +
                           ". Such PDUs are dropped");
            return;
        }
        if (d_queued >= d_max_pulses) {
            overflow(1);
            return;
        }
        d_queued += cost(pdu);
        d_with_items += pdu.items > 0;
        d_waiting.push_back(std::move(pdu));
        if (d_with_items == 0 && d_queued >= d_max_pulses) {
            // These all lie on one item, and the PDU that ends it would find no room.
            overflow(d_waiting.size());
            d_waiting.clear();
            d_queued = 0;
        }
    }

    void overflow(size_t lost)
    {
        d_dropped += lost;
        reporter()(kernel::severity::warning,
                   "overflow",
                   "PDUs come faster than the stream is taken, and are dropped beyond "
                   "max_pulses = " +
                       std::to_string(d_max_pulses) +
                       "; throttle their source or raise max_pulses");
    }

    bool refill(size_t /*port*/) override
    {
        // The scheduler may deliver the sender's end ahead of its last messages.
        while (d_with_items == 0 && finished() && nmsgs(pdu_port()) > 0) {
            receive(delete_head_nowait(pdu_port()));
        }
        kernel::pulse_queue& out = train();
        if (d_with_items > 0) {
            read_stretch();
            // A pulse at the very end of a stream belongs to the last item, which must
            // wait.
            if (std::binary_search(out.times.begin(), out.times.end(), out.horizon)) {
                out.horizon -= 1;
            }
            return true;
        }
        if (finished()) {
            out.horizon = static_cast<double>(d_item - out.origin);
            out.drop_after(out.horizon);
            out.closed = true;
            d_open = false;
        }
        return out.closed;
    }

    //! Read the waiting PDUs up to the first that has items.
    void read_stretch()
    {
        std::vector<tag_t> batches;
        pulse_pdu pdu;
        while (pdu.items == 0) {
            pdu = std::move(d_waiting.front());
            d_waiting.pop_front();
            d_queued -= cost(pdu);
            if (pdu.batch) {
                batches.push_back(
                    codec::make_tag(d_item, codec::pulses_key(), pdu.batch));
            }
        }
        d_with_items--;

        std::vector<tag_t> found;
        d_reader.read(nullptr, pdu.items, batches, train(), found);
        set_hints(d_reader.hints());
        for (const tag_t& tag : pdu.others) {
            tag_item(0, d_item + static_cast<int64_t>(tag.offset), tag.key, tag.value);
        }
        for (const tag_t& tag : found) {
            if (std::none_of(
                    pdu.others.begin(), pdu.others.end(), [&](const tag_t& sent) {
                        return sent.offset == 0 && sent.key == tag.key;
                    })) {
                tag_item(0, d_item, tag.key, tag.value);
            }
        }
        d_item += pdu.items;
    }

    size_t d_max_pulses;
    std::deque<pulse_pdu> d_waiting;
    size_t d_queued = 0;     //!< the cost of those waiting
    size_t d_with_items = 0; //!< how many of them move time on
    std::atomic<uint64_t> d_dropped = 0;
    codec::tag_reader d_reader{ "", {} };
    int64_t d_item = 0;  //!< where the next PDU begins
    bool d_open = false; //!< a stream has begun, and has not come to its end
};

} // namespace

pdu_to_pulses::sptr pdu_to_pulses::make(int64_t max_pulses)
{
    return gnuradio::make_block_sptr<pdu_to_pulses_impl>(max_pulses);
}

} // namespace gr::ifc
