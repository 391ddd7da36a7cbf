// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::ifc {

/*!
 * \brief Measures a pulse stream.
 *
 * Any thread may call the getters. Counts begin at 0 with each start of the flowgraph.
 * After each interval, the message port "stats" sends a dictionary of the values.
 */
class probe : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<probe>;

    //! \param interval over which the pulse rate is measured, in seconds of the stream
    static sptr make(double interval = 1.0);

    //! Pulses a second in the last whole interval; during the first, so far.
    virtual double pulse_rate() const = 0;
    //! Pulses so far, of both signs.
    virtual uint64_t pulses() const = 0;
    //! Items so far.
    virtual uint64_t items() const = 0;
    //! Places so far where a block upstream began to limit its output.
    virtual uint64_t saturations() const = 0;
    //! Places so far where input was lost.
    virtual uint64_t gaps() const = 0;
    //! The threshold in force, in volt-seconds; 0 before the train starts.
    virtual double threshold() const = 0;
    //! The bias in force, in volts. "stats" has it too, unless it is 0.
    virtual double bias() const = 0;
    //! How often the train has come out of a pause.
    virtual uint64_t bursts() const = 0;
};

} // namespace gr::ifc
