// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/firer.h>

namespace gr::ifc::kernel {

/*!
 * \brief Says, once, when a firer's threshold is far too coarse for its signal.
 *
 * "hold" reads each interval as the signal's mean there, so the energy that it loses is
 * its error. The watch adds up both energies, and judges at the end of the train or, in a
 * stream, after a few seconds. A signal in bursts is judged by its loudest stretch too,
 * since the quiet between them may well be lost.
 */
class threshold_watch
{
public:
    //! Give it about this many samples or pieces at a time.
    static constexpr size_t stretch = 256;

    //! Whether it has still to judge \p f.
    bool watches(const firer& f) const
    {
        return !d_judged && f.started() && !f.self_ranging() && !f.params().steady();
    }

    //! Call before \p f fires a stretch.
    void before(const firer& f);
    //! before(), if it wants the next stretch. While the SNR is good, it takes only a
    //! sample of them.
    bool attends(const firer& f);

    //! \p f has fired \p count samples or pieces, whose square has the integral \p
    //! energy.
    void after(const firer& f, size_t count, double energy, const context& where);

    //! Judge now, as at the end of the train.
    void judge(const firer& f, const context& where);

    //! Judge even a stream only at its end, since it has one.
    void wait_for_end() { d_patient = true; }
    //! Never judge.
    void dismiss() { d_judged = true; }

private:
    size_t d_turn = 0;
    double d_weight = 1; //!< the stretches that the present one stands for

    struct tally {
        double length = 0;
        double energy = 0;
        double kept = 0; //!< the energy of the reading

        double power() const { return length > 0 ? energy / length : 0; }
        //! In dB.
        double snr() const;
    };

    void close_stretch();

    tally d_all, d_stretch, d_loudest;
    size_t d_count = 0; //!< in d_stretch
    double d_pulses = 0;
    double d_open = 0; //!< the length of the open interval
    double d_from = 0; //!< the firer's time, and its train's size, at before()
    size_t d_size = 0;
    bool d_patient = false;
    bool d_judged = false;
};

} // namespace gr::ifc::kernel
