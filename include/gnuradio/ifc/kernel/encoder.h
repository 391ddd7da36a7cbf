// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/firer.h>
#include <gnuradio/ifc/kernel/interpolator.h>
#include <gnuradio/ifc/kernel/threshold_watch.h>

#include <cstddef>
#include <string>

namespace gr::ifc::kernel {

enum class interpolation {
    linear,     //!< straight lines from each sample to the next
    hold,       //!< each sample lasts from half a period before its time to half after
    bandlimited //!< the curve through them with nothing above half their rate
};

//! \throws std::invalid_argument for an unknown name.
interpolation parse_interpolation(const std::string& name);

//! \throws std::invalid_argument if a converter with \p params would not do as \p between
//! says.
void check_interpolation(interpolation between, const train_params& params);

/*!
 * \brief Samples to pulses.
 *
 * Sample n stands at time n, and the train starts with the first. NaN and infinity count
 * as 0, and are reported as an error. With self_ranging() parameters it holds its samples
 * whatever the interpolation, and makes a steady train.
 */
class encoder
{
public:
    encoder(const train_params& params,
            interpolation between,
            const context& where,
            const flaws& wanted = {});

    //! Take \p n samples that lie \p stride apart. T is float or double.
    template <class T>
    void encode(const T* samples, size_t n, std::ptrdiff_t stride = 1);

    //! Leave out \p n samples of a steady train; see firer::pause().
    void pause(size_t n, double noise_floor);

    //! Change the parameters at the next pulse; see firer::request(). A change to or from
    //! self_ranging() is a new start.
    void request(const train_params& params);

    //! Say nothing of a coarse threshold, as where something else chooses it.
    void trust_threshold() { d_watch.dismiss(); }
    //! Judge it by the whole signal, which is known to end.
    void watch_to_the_end() { d_watch.wait_for_end(); }
    //! Start afresh with the next sample, after a gap or at a new rate.
    void restart(event kind, const train_params& params);
    //! End the train one period after the last sample.
    void close();

    pulse_queue& train() { return d_firer.train(); }
    const pulse_queue& train() const { return d_firer.train(); }
    const train_params& params() const { return d_firer.params(); }
    bool paused() const { return d_firer.paused(); }
    //! The item of the next sample.
    int64_t item() const { return d_item; }

private:
    //! \p params, with the grid if the samples are held.
    train_params with_grid(train_params params) const;
    //! Fire the periods that the interpolator has complete.
    void fire_curves();
    //! Fire the \p n samples after the first of \p points, which is the one before them.
    void fire_points(const double* points, size_t n);
    //! Let the time of the last sample run out.
    void finish_sample();
    double next_time() const { return static_cast<double>(d_item - train().origin); }

    const interpolation d_between;
    const context d_where;
    firer d_firer;
    interpolator d_curve;
    piece_queue d_curves; //!< empty between calls
    threshold_watch d_watch;
    int64_t d_item;
    bool d_fresh = true;   //!< no sample since the last start
    double d_previous = 0; //!< the last sample
};

} // namespace gr::ifc::kernel
