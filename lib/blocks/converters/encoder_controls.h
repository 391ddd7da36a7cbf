// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/channel_encoder.h>
#include <gnuradio/ifc/kernel/rate_control.h>
#include <pmt/pmt.h>

#include <mutex>

namespace gr::ifc {

/*!
 * \brief An encoder's settings, which any thread may read or change.
 *
 * They outlive a run. What throws std::invalid_argument has changed nothing.
 */
class encoder_controls
{
public:
    //! \p max_interval replaces that of \p params; none follows the sample rate.
    encoder_controls(const kernel::train_params& params,
                     std::optional<double> max_interval,
                     double target_rate,
                     std::optional<double> min_threshold,
                     const kernel::gate_settings& gating);

    kernel::train_params params() const;
    //! params(), with the bias and threshold that a steady converter last chose.
    kernel::train_params in_force() const;
    double target_rate() const;
    //! Both at one moment, since a gate and a threshold exclude each other.
    std::pair<kernel::train_params, kernel::gate_settings> settings() const;

    //! Set an adjustable row of kernel::parameters.
    void set(const std::string& name, std::optional<double> value);
    void set_target_rate(double target_rate);
    void set_gate(std::optional<double> gate);
    //! An entry of a message to the port "cmd".
    void obey(const std::string& key, const pmt::pmt_t& value);

    //! A train begins, at this rate.
    void restart(double samp_rate);
    //! See kernel::rate_control.
    int64_t room() const;
    void count(int64_t samples, double pulses, const kernel::train_params& fired);

private:
    void adopt(const kernel::train_params& params);

    const std::optional<double> d_max_interval;
    mutable std::mutex d_mutex;
    kernel::train_params d_params;
    kernel::train_params d_fired;
    kernel::rate_control d_control;
    kernel::gate_settings d_gating;
};

} // namespace gr::ifc
