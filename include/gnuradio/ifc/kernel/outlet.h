// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/firer.h>
#include <gnuradio/ifc/kernel/sample_grid.h>
#include <gnuradio/ifc/kernel/threshold_watch.h>

namespace gr::ifc::kernel {

/*!
 * \brief One output of a processor: a firer, and what stands before it.
 *
 * Where its parameters have a grid, the firer gets the signal's mean over each cell. So
 * the train is one of held samples, as it says, whatever the operation did.
 */
class outlet
{
public:
    outlet(reading how, const context& where, double start)
        : d_where(where), d_firer(how, where, start), d_now(start)
    {
        d_firer.avoid_overload();
        d_firer.keep_ticks();
    }

    void restart(event kind, const train_params& params);
    //! As firer::request(), with the grid that is in force.
    void request(train_params params);

    //! When cells of 0 make a steady train pause.
    enum class pausing { never, after_a_while, at_once };
    //! This holds from the open cell on.
    void allow_pause(pausing when, double noise_floor)
    {
        d_pausing = when;
        d_noise_floor = noise_floor;
    }

    //! Fire and remove \p signal up to \p until, or until it has made about \p budget
    //! pulses.
    void fire(piece_queue& signal, double until, size_t budget);

    void count_only() { d_firer.count_only(); }
    void publish() { d_firer.publish(); }
    void close();

    //! Up to here the signal has been taken.
    double now() const { return d_now; }
    const firer& converter() const { return d_firer; }
    pulse_queue& train() { return d_firer.train(); }

    //! \p params with a grid_phase that, from a restart now, carries on the present grid.
    train_params on_same_grid(train_params params) const;

    //! Move the origin up by \p items.
    void shift(double items);

private:
    bool held() const { return d_firer.params().grid > 0; }
    void fire_means(piece_queue& signal, double until, size_t budget);
    //! Take the front piece up to \p until, or to the end of the open cell.
    void gather(piece_queue& signal, double until);
    //! Fire the open cell, which ends at \p edge, or leave it out in a pause.
    void put_cell(double edge, double mean);
    //! In a pause, pass over the zeros at the front. False if there are none.
    bool pass_zeros(piece_queue& signal, double until);
    //! Fire the part of a cell that the end of the train leaves.
    void finish_cell();

    context d_where;
    firer d_firer;
    threshold_watch d_watch;
    double d_now;

    sample_grid d_grid;
    int64_t d_cell = 0; //!< the open one, which the firer has not had
    double d_area = 0;  //!< of that cell so far
    std::optional<double> d_last_mean;
    pausing d_pausing = pausing::never;
    double d_noise_floor = 0;
    int d_zeros = 0; //!< cells in a row, since a pause has been allowed
};

} // namespace gr::ifc::kernel
