// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

//! Pulse streams as PDUs. docs/guides/in-and-out.md gives the format.
namespace gr::ifc {

/*!
 * \brief Sends a pulse stream from the message port "pdus".
 *
 * Each pulse tag makes one PDU, and silence makes empty ones. Nothing is held back.
 */
class pulses_to_pdu : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pulses_to_pdu>;

    static sptr make();
};

/*!
 * \brief Makes a pulse stream of the PDUs that reach the message port "pdus".
 *
 * It sleeps while there are none, and ends when their sender has ended.
 */
class pdu_to_pulses : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_to_pulses>;

    static constexpr int64_t default_max_pulses = 1 << 24;

    /*!
     * \param max_pulses PDUs are dropped while this many pulses wait for room in the
     *     output. Each PDU, and each other tag in it, counts as 128 more.
     */
    static sptr make(int64_t max_pulses = default_max_pulses);

    //! PDUs dropped in this run, because they were malformed or found no room.
    virtual uint64_t dropped() const = 0;
};

} // namespace gr::ifc
