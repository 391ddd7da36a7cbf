// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>

#include <array>
#include <vector>

namespace gr::ifc::kernel {

//! A sweep is cut into this many cells, several to a pixel of any screen.
inline constexpr int sweep_cells = 1 << 14;

//! The pulses of one polarity in one cell, or the gaps in it.
struct stroke {
    double time;      //!< of the first, in seconds after the sweep's start
    int64_t count;    //!< how many
    int32_t cell;     //!< from 0 to sweep_cells - 1
    int32_t polarity; //!< 0 for gaps
};

//! The same stretch of several trains. Its size does not depend on their pulse rates.
struct sweep {
    double start = 0;  //!< seconds after item 0
    double span = 0;   //!< seconds
    double filled = 0; //!< how many seconds of it have arrived
    //! For each train: the negative pulses, the gaps and the positive pulses, in order.
    std::vector<std::array<std::vector<stroke>, 3>> trains;
};

//! Cuts trains into sweeps, one after another as an oscilloscope does, and keeps two.
class sweeper
{
public:
    //! The first sweep begins at \p item, which is \p start seconds into the stream.
    sweeper(size_t trains, double span, double samp_rate, int64_t item, double start);

    //! Take all that comes before \p item out of \p trains.
    void advance(std::vector<pulse_queue>& trains, int64_t item);

    double samp_rate() const { return d_samp_rate; }
    //! The seconds into the stream that advance() has reached.
    double now() const { return d_current.start + d_current.filled; }
    const sweep& under_way() const { return d_current; }
    //! The last whole sweep, or the first while there is none.
    const sweep& whole() const { return d_number > 0 ? d_whole : d_current; }

private:
    void begin(double number);
    //! Add what lies from the sweep's start to \p end, and drop all before \p end.
    void fill(std::vector<pulse_queue>& trains, double end);

    double d_samp_rate;
    double d_items; //!< in a sweep
    int64_t d_first_item;
    double d_first_start;
    double d_number = 0; //!< of the sweep under way
    sweep d_current;
    sweep d_whole;
};

} // namespace gr::ifc::kernel
