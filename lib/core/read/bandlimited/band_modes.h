// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief The covariance of band-limited noise, as a sum of damped oscillations.
 *
 * The noise is white noise after an elliptic filter, whose poles are the modes. The
 * covariance of two measurements is then the dot product of the later one's `late` vector
 * and the earlier one's `early` vector. The noise is so smooth that this also holds, to
 * the last bit, for measurements that overlap, if neither is too long for the filter's
 * order.
 *
 * Time is in knots, and coefficient k of the spline is centred on time k.
 */
class band_modes
{
public:
    //! The longest measurement that any order serves.
    static constexpr double longest = 40;
    //! Times are from 0 to below this.
    static constexpr size_t knots = 640;
    static constexpr size_t highest_order = 96;

    //! Those of the lowest order that serves measurements of this \p length.
    static const band_modes& serving(double length);

    //! The size of each vector, a multiple of 16.
    size_t order() const { return 2 * d_count; }

    //! The vectors of the mean, under the weight exp(leak t), over the \p length before
    //! the time \p knot + \p fraction.
    void of_mean(size_t knot,
                 double fraction,
                 double length,
                 double leak,
                 double* late,
                 double* early) const;

    //! The vectors of the spline's coefficients, one after another.
    const double* late_of_knots() const { return d_late.data(); }
    const double* early_of_knots() const { return d_early.data(); }

private:
    explicit band_modes(size_t order);

    // Each row holds the real parts for all modes, and then the imaginary parts.
    size_t d_count;                //!< of the modes, one for each pair of poles
    std::vector<double> d_poles;   //!< s
    std::vector<double> d_forward; //!< exp(s k), a row for each knot
    std::vector<double> d_back;    //!< the mode's weight times exp(-s k)
    std::vector<double> d_late;
    std::vector<double> d_early;
};

} // namespace gr::ifc::kernel
