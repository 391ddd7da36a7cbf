// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/fifo.h>
#include <gnuradio/ifc/kernel/params.h>

#include <cstdint>
#include <deque>
#include <vector>

namespace gr::ifc::kernel {

enum class event {
    start,  //!< the integrator begins from its initial value
    change, //!< new parameters for the pulses that follow
    gap     //!< a start after lost input
};

//! An event between two pulses. A train begins with a start or a gap.
struct mark {
    event kind = event::start;
    uint64_t index = 0; //!< the number of the first pulse after it
    double time = 0;
    train_params params;
    //! For a train joined midway: how long before \p time its last pulse came.
    double lead = 0;
    //! From a reader: how long before \p time the signal's first held sample begins.
    double onset = 0;
    //! From a reader: the pieces after it are the held samples of its grid.
    bool held = false;
};

//! A moment on a radio's clock. One double would keep only 240 ns at today's epoch.
struct wall_time {
    uint64_t seconds = 0;
    double fraction = 0;

    //! The moment \p items sample periods later.
    wall_time after(int64_t items, double samp_rate) const;
    //! Seconds since \p earlier.
    double since(const wall_time& earlier) const;
};

//! Ties an item, and through the rate those after it, to a radio's clock.
struct anchor {
    int64_t item = 0;
    wall_time time;
    double samp_rate = 1;

    wall_time at(int64_t other) const { return time.after(other - item, samp_rate); }
};

//! The stretch of a train that is on its way from one kernel to the next.
struct pulse_queue {
    fifo<double> times; //!< in sample periods from \p origin, never decreasing
    fifo<int8_t> polarities;
    std::deque<mark> marks;
    std::deque<anchor> anchors;
    std::deque<int64_t> saturations; //!< items where a converter began to saturate

    uint64_t first = 0;  //!< the number of the pulse at the front
    int64_t origin = 0;  //!< the item at time 0
    double horizon = 0;  //!< no pulse or mark before this time is still to come
    bool closed = false; //!< the train ends at \p horizon, pulses at that time included

    size_t size() const { return times.size(); }
    //! The number that the next pulse will get.
    uint64_t total() const { return first + size(); }

    void push(double time, int8_t polarity)
    {
        times.push(time);
        polarities.push(polarity);
    }
    void add_mark(event kind, double time, const train_params& params, double lead = 0)
    {
        marks.push_back({ kind, total(), time, params, lead });
    }
    //! Remove the first \p n pulses.
    void drop(size_t n);
    //! Remove the pulses and marks after \p time.
    void drop_after(double time);

    //! The pulses ahead of the next mark that come before \p time, or at it if \p
    //! inclusive.
    size_t run_before(double time, bool inclusive) const;
    //! The mark ahead of all queued pulses, if it comes before \p time.
    const mark* mark_before(double time) const;

    //! Move the origin up by \p items.
    void shift(double items);
};

//! Remove from \p queue, and return, what is final and comes before the item \p until.
pulse_queue take_part(pulse_queue& queue, double until = infinity);
//! Continue \p queue with a copy of \p part, which may have another origin.
void append_part(const pulse_queue& part, pulse_queue& queue);

} // namespace gr::ifc::kernel
