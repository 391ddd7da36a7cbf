// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "interval_reader.h"

#include <array>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief The likeliest signal for a run of intervals.
 *
 * A Kalman smoother follows the integrator, the signal and its slope. The signal bends at
 * random, by an amount that is estimated from place to place. Each pulse measures the
 * integrator, or a delta train's signal, as well as its time allows. Inside a long
 * interval that stays between the thresholds, which expectation propagation turns into
 * measurements too.
 */
class consistent_fit
{
public:
    //! An interval, and what its converter adds to it. Times are in sample periods.
    struct evidence {
        interval says;
        double below; //!< the size of each threshold; 0 if the walls are unknown
        double above;
        double clock;
        double refractory;
    };

    explicit consistent_fit(context where) : d_where(std::move(where)) {}

    void solve(const std::vector<evidence>& run);

    //! Call outlet(begin, end, x) for each piece of the intervals \p from up to \p to.
    template <class Outlet>
    void pieces(size_t from, size_t to, Outlet outlet) const
    {
        for (size_t k = 1; k < d_nodes.size(); k++) {
            if (const node& n = d_nodes[k]; n.owner >= from && n.owner < to) {
                outlet(d_nodes[k - 1].time, n.time, piece(k));
            }
        }
    }

private:
    using vector = std::array<double, 3>;
    using matrix = std::array<vector, 3>;

    //! A time, and the step that leads to it. But for `time`, it is in d_unit and d_volt.
    struct node {
        double time;
        size_t owner; //!< the interval
        double length;
        //! Over the step, v becomes decay v + gain (x - rest) + lever x'.
        double decay, gain, lever, rest;
        matrix bending;   //!< what a roughness of 1 adds to the state's covariance
        double roughness; //!< is usual * adapted
        double usual, adapted;
        double hold;  //!< the signal by "hold"
        double size;  //!< of the interval's area, or of a delta train's step
        double trust; //!< the share of the fit in the result, beside `hold`

        size_t seen; //!< which part of the state is measured
        double value, variance;
        double low, high; //!< the walls, inside an interval
        bool pulse;
        double rounding; //!< the variance that the clock gives the value
        double tick;     //!< and that of the time
        double slope;    //!< of what is measured
        //! By how much the pulse changes v, a delta train's signal, and the rest.
        double reset, jump, turn;

        vector state;
        matrix covariance;
        double found, freedom; //!< the bending in the fit, and that which was expected
        double found_before, freedom_before;
    };

    void add_interval(const std::vector<evidence>& run, size_t i);
    //! \p span is the time in which the signal may change there.
    node& add_step(const evidence& own, size_t owner, double time, double span);
    void add_pulse(node& n, const evidence& own, const interval& after) const;
    //! From the units of an interval's area to those of the nodes.
    double scale(const interval& in) const
    {
        return 1 / (d_volt * (in.is_point() ? 1 : d_unit));
    }
    //! \return minus twice the logarithm of the pulses' likelihood
    double filter();
    //! Also moves the walls' measurements, and finds the jitter.
    void smooth();
    static void move_wall(node& n, double surprise, double precision);
    void adapt();
    polynomial piece(size_t k) const;

    const context d_where;
    std::vector<node> d_nodes;
    double d_unit = 1; //!< of time
    double d_volt = 1;
    double d_jitter = 0; //!< the variance of the times, beyond the clock's
};

} // namespace gr::ifc::kernel
