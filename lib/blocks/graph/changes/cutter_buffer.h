// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "watched_buffer.h"

namespace gr::ifc {

/*!
 * \brief The buffer behind a stock copy or skiphead, which passes that block's tags for
 * it.
 *
 * A disabled copy passes the tags of the items that it drops, and ever after puts tags on
 * the wrong items. In a second run, skiphead moves the tags but skips no items. Both lose
 * the tag that holds the first pulses after a cut.
 */
class cutter_buffer final : public watched_buffer
{
public:
    cutter_buffer(const wiring::port& output, int items)
        : watched_buffer(output, items), d_port(output.number)
    {
    }

    //! Whether this GNU Radio can hide a tag from one block, as 3.10 can.
    static bool works();

private:
    void wrote(int items) override;
    void pass_tags(gr::buffer& source, uint64_t read, int items);
    void remember(const tag_t& tag);
    void pass(tag_t tag, uint64_t item);
    //! Put on \p item, the first after a cut, what the tags before it say about it.
    void resume_at(uint64_t item);

    const int d_port;
    const pmt::pmt_t d_freq_key = pmt::intern("rx_freq");
    uint64_t d_hidden = 0;  //!< the cutter does not see its input's tags before this item
    uint64_t d_read = 0;    //!< those before this item are dealt with
    uint64_t d_dropped = 0; //!< items, up to the last that was written
    tag_t d_batch;          //!< the latest pulse tag of the input
    tag_t d_tuning;         //!< the latest rx_freq of this cut
};

} // namespace gr::ifc
