// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>

namespace gr::ifc::kernel {

/*!
 * \brief What a train's past adds to the meaning of its next pulse.
 *
 * That is `initial` until the first pulse, and the level that a delta train has reached.
 * The level comes from counts, so no bit of it depends on how the pulses are grouped.
 */
class train_state
{
public:
    void pass(event kind, const train_params& params);
    void pass(const int8_t* polarities, size_t n);
    //! Pass \p count pulses of one \p polarity.
    void step(double polarity, double count = 1);
    //! Pass what \p train holds before \p time, and leave it there.
    void pass(const pulse_queue& train, double time);

    double initial() const { return d_params.initial; }
    double level() const
    {
        return d_params.start_level +
               (d_ups * d_params.threshold - d_downs * d_params.threshold_for(-1));
    }
    //! \p params, for a start from which the next pulse reads as it would have.
    train_params joined(train_params params) const;

private:
    train_params d_params;
    double d_ups = 0; //!< since the last mark
    double d_downs = 0;
};

} // namespace gr::ifc::kernel
