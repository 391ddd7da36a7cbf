// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "band_modes.h"

#include <array>
#include <cstdint>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief The spline of a band-limited signal, from measurements with few to spare.
 *
 * It is the likeliest signal, if signals are noise that fills the band. The band's edge
 * is far sharper than that of spline_fit, so little more than the Nyquist rate is enough.
 * It also tells how far off it is likely to be.
 */
class lean_fit
{
public:
    //! The mean of the signal, weighted by exp(leak t), over the `live` knots before the
    //! time `knot` + `fraction`, is `level`. With a `live` of 0 that is its value there.
    struct measurement {
        int64_t knot;
        double fraction;
        double live;
        double leak;
        double level;
        double length; //!< the time that it speaks for
    };

    /*!
     * Fit the measurements from \p begin to \p end, which are in the order of their ends.
     * Find the \p count coefficients from that of the span at the knot \p wanted. They
     * must all lie within band_modes::knots of the knot \p first.
     * \return false if the measurements say nothing
     */
    bool solve(const measurement* begin,
               const measurement* end,
               int64_t first,
               int64_t wanted,
               size_t count);

    double coefficient(size_t k) const { return d_mean + d_scale * d_found[k][0]; }
    //! The square of the error to expect in a coefficient.
    double doubt(size_t k) const { return d_doubts[k] * d_scale * d_scale; }
    //! Whether the doubt is more than noise explains, and enough to matter.
    bool is_unsure(size_t k) const;

private:
    //! The data, and then made-up signals that are measured and fitted in the same way.
    using lanes = std::array<double, 4>;

    //! Measurements or coefficients, in order of time.
    struct series {
        const double* late;
        const double* early;
        const double* times;
        size_t size;
    };

    bool take(const measurement* begin, const measurement* end, int64_t first);
    //! The Cholesky factors of the measurements' covariance, with noise of some rung.
    struct factors {
        std::vector<double> gains;
        std::vector<double> pivots;
        double power = 0; //!< of the signal, at its likeliest
        double cost = 0;  //!< minus twice the logarithm of the likelihood
    };
    void factor(int rung, factors& into) const;
    //! Move d_rung to the likeliest noise, and leave its factors in d_best.
    void find_noise();
    //! Multiply by the inverse of the covariance.
    void weigh(std::vector<lanes>& values) const;
    //! Multiply \p weights by the covariance of \p to and \p from.
    std::vector<lanes>
    spread(const series& from, const std::vector<lanes>& weights, const series& to) const;
    series knots(size_t from, size_t count) const;

    const band_modes* d_modes = nullptr;
    std::vector<double> d_late;
    std::vector<double> d_early;
    std::vector<double> d_ends;
    std::vector<double> d_lengths;
    std::vector<double> d_levels; //!< less d_mean, and over d_scale
    double d_mean = 0;
    double d_scale = 1;

    int d_rung = 0; //!< kept from one window to the next
    factors d_best;
    factors d_trial;
    std::vector<lanes> d_found;
    std::vector<double> d_doubts;
};

} // namespace gr::ifc::kernel
