// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/ifc/kernel/pulses.h>

namespace gr::ifc::kernel {

//! The clock that settle_ticks() allows for; 0 if it leaves this \p model's times alone.
double settled_clock(const train_params& model);
//! The longest that a pulse waits in it, if max_interval does not end that sooner.
double longest_unsettled(const train_params& model);

/*!
 * \brief Gives the first \p n pulses of \p train the times at which they are best read.
 *
 * The pulses of one tick came from half a tick before it to half a tick after. A delta
 * train's are spread over that. Others close one interval together, at the likely time of
 * the last. Where the clock cannot tell what a refractory period leaves of an interval,
 * several intervals become one in the same way.
 *
 * \param opened the time of the pulse before them
 * \return how many are settled. The rest depend on what is still to come.
 */
size_t settle_ticks(pulse_queue& train,
                    size_t n,
                    double opened,
                    const train_params& model,
                    const context& where);

} // namespace gr::ifc::kernel
