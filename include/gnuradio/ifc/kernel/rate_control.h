// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>

namespace gr::ifc::kernel {

/*!
 * \brief Moves a threshold so that a converter holds a target pulse rate.
 *
 * Pulses times threshold is the area that the converter has seen. The threshold follows
 * a running mean of that area a second, over the target. The mean remembers 0.2 s or 100
 * pulses, whichever is longer, and is brought up to date every 10 ms of samples.
 */
class rate_control
{
public:
    /*!
     * \param samp_rate Hz
     * \param threshold where to begin, in volt-seconds
     * \param target pulses a second; 0 leaves the threshold alone
     * \param floor the lowest threshold. None for a tenth of the one that was set, or
     *        that at which a level of 0.001 makes the target, whichever is lower.
     * \throws std::invalid_argument for a bad value, as the setters do
     */
    rate_control(double samp_rate,
                 double threshold,
                 double target,
                 std::optional<double> floor);

    //! Carry on from \p threshold.
    void set_threshold(double threshold);
    void set_target(double target);
    //! Forget the unfinished count, as at a start, a gap or a new rate.
    void restart(double samp_rate);

    //! The samples up to the next update. Going past it makes results depend on chunking.
    int64_t room() const { return d_target > 0 ? d_window - d_samples : INT64_MAX; }
    //! \p samples more have made \p pulses on each output, on average.
    void count(int64_t samples, double pulses);

    double threshold() const { return d_threshold; }
    double target() const { return d_target; }

private:
    void update();

    std::optional<double> d_floor;
    double d_samp_rate = 1;
    double d_target = 0;
    double d_set = 1;       //!< the threshold that was last given
    double d_ideal = 1;     //!< the running mean
    double d_threshold = 1; //!< follows d_ideal in steps that are worth announcing
    int64_t d_window = 1;
    int64_t d_samples = 0;
    double d_pulses = 0;
};

} // namespace gr::ifc::kernel
