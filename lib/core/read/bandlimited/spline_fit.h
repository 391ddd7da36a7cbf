// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "band_matrix.h"

#include <gnuradio/ifc/kernel/fifo.h>
#include <gnuradio/ifc/kernel/polynomial.h>

#include <array>
#include <cstdint>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief A band-limited spline, fitted to weighted means of a signal.
 *
 * Time is in knots. Coefficients k to k + degree shape the span from knot k to k + 1.
 */
class spline_fit
{
public:
    static constexpr int degree = 9;
    static constexpr size_t order = degree + 1;
    //! Knots in one cycle of the highest frequency.
    static constexpr double knots_per_cycle = 5;
    //! The longest stretch that one equation may cover, in knots.
    static constexpr double longest = 20;

    //! The weighted mean of the spline, which is the sum of `terms` times coefficients,
    //! is `level`.
    struct equation {
        int64_t first = 0; //!< the coefficient of terms[0]
        size_t width = 0;
        std::array<double, static_cast<size_t>(longest) + order + 2> terms{};
        double level = 0;
        double length = 0; //!< the time that it speaks for
        //! 0 for a measurement. Otherwise it is a guess, and this is the inverse of its
        //! variance.
        double confidence = 0;
        //! Over a guess, the converter goes from v to decay v + charge (mean - rest),
        //! in thresholds.
        double decay = 1;
        double charge = 0;
        double rest = 0;
        bool opens = false; //!< whether it is its interval's first guess

        /*!
         * Add \p share times the spline's mean from \p from to \p to knots after \p knot,
         * under the weight exp(leak t).
         */
        void add_mean(int64_t knot, double from, double to, double leak, double share);
    };

    /*!
     * Fit the \p spans spans from knot \p first to the equations that lie within them.
     * \return the spans + degree coefficients
     */
    const std::vector<double>&
    solve(const fifo<equation>& equations, int64_t first, size_t spans);
    //! Whether the last fit had fewer measurements than its band needs.
    bool starved() const { return d_starved; }

    //! Whether the coefficients \p c, from knot \p first on, would have made the
    //! converter fire inside one of the last fit's intervals.
    bool would_fire(const std::vector<double>& c, int64_t first) const;

    //! The span that begins with these coefficients, against the time in knots.
    static polynomial span(const double* coefficients);

private:
    struct window {
        double power;    //!< of the measurements
        double duration; //!< that they cover
        int64_t first;
    };
    struct guess {
        const equation* says;
        bool firm = false; //!< it counts as much as a measurement
    };

    //! Fit with ever weaker priors, and return the noise that the last fit assumed.
    double relax(const window& in);
    //! Make firm the guesses of each interval in which the fit would have fired. True if
    //! there was a new one.
    bool insist(int64_t first);
    //! How far \p c takes the converter in the interval whose guesses begin at \p next,
    //! which moves past them.
    double peak_in(size_t& next, const std::vector<double>& c, int64_t first) const;
    //! Fill d_bridged. False if there is nothing to bridge.
    bool find_bridges(int64_t first);
    //! Penalise, over long intervals, what the last pass's signal does not predict.
    void bridge(double noise);
    void solve_for_noise(double noise, const window& in, bool bridging);
    //! Penalise bending, by how much of it the last pass found.
    void stiffen(double noise);

    std::vector<const equation*> d_measured;
    std::vector<guess> d_guessed;
    std::vector<bool> d_bridged; //!< for each place of the predictor
    band_matrix d_data;
    band_matrix d_penalty;
    band_matrix d_system;
    std::pair<size_t, size_t> d_penalty_shape;
    std::vector<double> d_right;
    std::vector<double> d_solution;
    bool d_starved = false;
};

} // namespace gr::ifc::kernel
