// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <vector>

namespace gr::ifc {

//! A stretch of a pulse stream, as one PDU carries it.
struct pulse_pdu {
    int64_t items = 0;
    pmt::pmt_t batch;  //!< the pulse tag's value on the first item; null in silence
    size_t pulses = 0; //!< in the batch; set by parse()
    std::vector<tag_t> others; //!< with offsets from the first item

    //! \p offset is the first item's number in the stream. The batch must be well formed.
    pmt::pmt_t to_message(int64_t offset) const;
    //! \throws std::invalid_argument naming what is wrong. \p message may be anything.
    static pulse_pdu parse(const pmt::pmt_t& message);
};

//! The name of the message ports that carry them.
const pmt::pmt_t& pdu_port();

} // namespace gr::ifc
