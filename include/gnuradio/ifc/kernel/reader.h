// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pieces.h>
#include <gnuradio/ifc/kernel/pulses.h>
#include <gnuradio/ifc/kernel/reading.h>
#include <gnuradio/ifc/kernel/train_state.h>

#include <memory>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief Pulses to pieces.
 *
 * This class walks a train, and settles which time is silent: all before the train
 * starts, all more than max_interval before a pulse, and all after the last pulse before
 * a gap or the end. A subclass gives the intervals their shape.
 *
 * Silence is where signal and bias add up to 0. But the silence of a restless() train is
 * a signal of 0, and that of a delta train is the level that it has reached.
 */
class reader
{
public:
    //! A reader whose pieces begin at \p start.
    static std::unique_ptr<reader> make(reading how, const context& where, double start);
    virtual ~reader() = default;

    //! Turn all of \p train that is complete into pieces, and add its marks to \p passed.
    void read(pulse_queue& train, std::vector<mark>& passed);
    //! After the end of a train, let silence follow up to \p time.
    void pad(double time) { silence(time); }

    piece_queue& pieces() { return d_pieces; }
    const piece_queue& pieces() const { return d_pieces; }

    //! The most that the pieces can trail a train with these parameters, in periods.
    virtual double hold_back(const train_params& params) const;
    //! Move the origin up by \p items.
    virtual void shift(double items);

protected:
    reader(reading how, context where, double start);

    /*!
     * Take the intervals that these pulses close. The first began at d_opened. Pulses
     * that share a time come in one call.
     */
    virtual void intervals(const double* times, const int8_t* polarities, size_t n) = 0;
    //! The train is silent from the last pulse up to \p time.
    virtual void silence(double time);

    //! The train ends, or begins again, at \p time.
    virtual void end_segment(double time);

    //! mark::onset for a start or a gap.
    virtual double onset_of(const mark& /*m*/) const { return 0; }

    //! The pulses that follow have the parameters of \p m, which d_model now holds.
    virtual void follow(const mark& /*m*/) {}

    //! In a stream, no onset is longer, and silence is passed on this much late at least.
    static constexpr double longest_onset = 64;

    const reading d_how;
    const context d_where;
    piece_queue d_pieces;
    train_params d_model;       //!< in sample periods
    double d_samp_rate = 1;     //!< Hz
    double d_opened = 0;        //!< when the open interval began
    bool d_after_pulse = false; //!< whether it began with a refractory period
    train_state d_state;        //!< the subclass passes it the pulses that matter
    double d_rest = 0;          //!< the signal in silence

private:
    void pass(mark& m);
    //! The signal in the \p tail after the last pulse, where the bias would mislead.
    double tail_level(double tail) const;

    double d_last_length = 0; //!< of the last interval; 0 if there is none
    double d_last_polarity = 1;

    bool d_started = false;
};

} // namespace gr::ifc::kernel
