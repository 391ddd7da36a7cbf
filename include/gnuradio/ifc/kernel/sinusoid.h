// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/firer.h>

#include <array>

namespace gr::ifc::kernel {

/*!
 * \brief One rail of an oscillator: a cosine that drives a firer, with no samples.
 *
 * It is made of polynomial pieces that stay within 3e-7 of its amplitude. For a converter
 * with no leak or refractory period, only the area counts: the pulse times then have a
 * closed form, and a level from each to the next is far quicker. A steady train holds
 * samples of the cosine instead.
 */
class sinusoid
{
public:
    /*!
     * I and Q of amplitude * exp(j phase), with \p phase in radians.
     * \throws std::invalid_argument unless both are finite.
     */
    static std::array<sinusoid, 2> pair(double amplitude, double phase);

    //! Run \p into from now to \p end, at \p frequency cycles a period.
    void drive(firer& into, double end, double frequency, const context& where);

    //! From now on, have this \p amplitude, and be ahead by \p radians more.
    void change(double amplitude, double radians)
    {
        d_amplitude = amplitude;
        d_turns = std::remainder(d_turns + radians / (2 * M_PI), 1);
    }

private:
    sinusoid(double amplitude, double turns) : d_amplitude(amplitude), d_turns(turns) {}

    void drive_curves(firer& into, double end, double frequency, const context& where);
    void drive_levels(firer& into, double end, double frequency, const context& where);
    //! For a self-ranging firer: \p n samples, the first at d_turns.
    void drive_samples(firer& into, int64_t n, double frequency);
    //! Fire the pieces, if there are \p least or more.
    void flush(firer& into, size_t least);

    double d_rest = 0; //!< the area since the last pulse, in volt-periods
    double d_amplitude;
    double d_turns;       //!< the phase now, in cycles
    piece_queue d_pieces; //!< empty between calls
};

/*!
 * I and Q of amplitude * exp(j (2 pi frequency (t - start) + phase)), in seconds.
 * \throws std::invalid_argument for a bad argument, or too many pulses or cycles.
 */
std::array<pulse_queue, 2> oscillate_array(double frequency,
                                           double amplitude,
                                           double phase,
                                           train_params params,
                                           double start,
                                           double stop,
                                           const context& where);

} // namespace gr::ifc::kernel
