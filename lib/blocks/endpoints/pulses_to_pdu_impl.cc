// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_sink.h"
#include "base/stream_block.h"
#include "pulse_pdu.h"

#include <gnuradio/ifc/pdu.h>

#include <stdexcept>

namespace gr::ifc {

namespace {

class pulses_to_pdu_impl : public pulses_to_pdu, public pulse_sink
{
public:
    pulses_to_pdu_impl() : gr::block("pulses_to_pdu", pulse_ports(1), pulse_ports(0))
    {
        message_port_register_out(pdu_port());
    }

private:
    void begin() override {}

    // The tags go out as they came, and at once: a sink learns too late that its input
    // has ended to send anything more.
    void take(int64_t from, int64_t to) override
    {
        auto other = tags().begin();
        pulse_pdu pdu;
        const auto send_before = [&](int64_t end) {
            for (; other != tags().end() && static_cast<int64_t>(other->offset) < end;
                 ++other) {
                if (other->key != codec::pulses_key()) {
                    pdu.others.emplace_back(*other).offset -= from;
                }
            }
            pdu.items = end - from;
            if (pdu.batch || pdu.items > 0) {
                message_port_pub(pdu_port(), pdu.to_message(from));
            }
            pdu = {};
            from = end;
        };
        for (const tag_t& tag : tags()) {
            if (tag.key == codec::pulses_key() && well_formed(tag.value)) {
                send_before(static_cast<int64_t>(tag.offset));
                pdu.batch = tag.value;
            }
        }
        send_before(to);

        train().drop(train().size());
        train().marks.clear();
        train().anchors.clear();
    }

    //! The reader has reported those that are not.
    static bool well_formed(const pmt::pmt_t& value)
    {
        try {
            codec::from_pmt(value);
            return true;
        } catch (const std::invalid_argument&) {
            return false;
        }
    }
};

} // namespace

pulses_to_pdu::sptr pulses_to_pdu::make()
{
    return gnuradio::make_block_sptr<pulses_to_pdu_impl>();
}

} // namespace gr::ifc
