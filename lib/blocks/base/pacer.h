// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "graph/changes/changes.h"

#include <gnuradio/ifc/kernel/pulses.h>

#include <chrono>
#include <deque>
#include <vector>

namespace gr::ifc {

/*!
 * \brief Keeps a pulse output from running far ahead of its readers.
 *
 * GNU Radio sizes a buffer in bytes, before any rate is known. A pulse port's 65,536
 * items last over a second at an audio rate, and behind a rate changer their tags can
 * hold gigabytes. So a writer uses only as much of its buffer as suits the stream.
 */
class pacer
{
public:
    pacer(const wiring::port& output, const kernel::reporter& report)
        : d_output(output), d_report(report), d_changes(report)
    {
    }

    //! For the writer's thread: how many more items may be written now.
    int room();
    //! \p train is about to be written.
    void look_at(const kernel::pulse_queue& train);
    //! The output has come to \p item, with \p pulses before it.
    void wrote(int64_t item, uint64_t pulses) { d_ledger.push_back({ item, pulses }); }

private:
    struct entry {
        int64_t item;
        uint64_t pulses;
    };
    struct reader {
        wiring::port input;
        int64_t needs; //!< the unread items that it may need in order to work
        bool ours;
    };

    void find_readers();
    //! The pulses from \p item on, counting a whole entry or none of it.
    uint64_t pulses_from(int64_t item) const;
    void forget_before(int64_t slowest);
    void warn_of_memory();
    //! Items a second, now that the readers have come to \p read. Files go faster than
    //! their sample rate.
    double measure_speed(int64_t read);
    void time_wait(int64_t slowest);

    const wiring::port d_output;
    const kernel::reporter d_report;
    const changes d_changes;
    std::vector<reader> d_readers;
    const gr::block* d_carrier = nullptr; //!< a stock reader with a pulse port of its own
    int64_t d_size = 0;                   //!< of the buffer, in items
    double d_samp_rate = 0;
    std::deque<entry> d_ledger{ { 0, 0 } }; //!< what the port's tags hold
    uint64_t d_largest_lead = 0;            //!< in pulses

    int64_t d_read = 0; //!< at d_measured
    std::chrono::steady_clock::time_point d_measured;
    double d_speed = 0;

    int64_t d_awaited = -1; //!< where the slowest reader has been since d_since
    std::chrono::steady_clock::time_point d_since;
    bool d_excused = false; //!< the readers may have the whole buffer
    int d_excuses = 0;
};

//! The pacers of all a block's pulse outputs, which are written in step.
class pacers
{
public:
    //! For start().
    void reset(gr::block& writer, const kernel::reporter& report);
    pacer& operator[](size_t port) { return d_pacers[port]; }

    //! The least of \p wanted and every output's room.
    int room(int wanted);
    //! Likewise, but wait for a few milliseconds while there is none.
    int wait_for_room(int wanted);

private:
    std::deque<pacer> d_pacers;
    std::chrono::microseconds d_nap{ 0 };
};

} // namespace gr::ifc
