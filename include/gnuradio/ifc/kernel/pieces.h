// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/fifo.h>
#include <gnuradio/ifc/kernel/polynomial.h>

namespace gr::ifc::kernel {

/*!
 * \brief A signal as a queue of adjoining polynomial pieces, all of one degree.
 *
 * A piece's polynomial gives volts against the time since that piece began.
 */
struct piece_queue {
    int degree = 0;   //!< set by whoever fills the queue, while it is empty
    double start = 0; //!< where the front piece begins
    fifo<double> ends;
    fifo<double> coefficients; //!< degree + 1 for each piece

    size_t size() const { return ends.size(); }
    bool empty() const { return ends.empty(); }
    //! The time up to which the signal is known.
    double horizon() const { return empty() ? start : ends.back(); }
    double begin_of(size_t i) const { return i == 0 ? start : ends[i - 1]; }
    polynomial shape(size_t i) const { return shape(i, degree); }
    //! The same, where the degree is known from with_degree().
    polynomial shape(size_t i, int known_degree) const
    {
        polynomial x{ known_degree };
        for (int k = 0; k <= known_degree; k++) {
            x.c[k] = coefficients[i * (known_degree + 1) + k];
        }
        return x;
    }

    //! The time up to which it is 0, from the piece \p first on.
    double zero_until(size_t first = 0) const;
    //! An upper bound on the integral of |x| up to \p until.
    double area_bound(double until) const;

    //! Continue to \p end with a polynomial of at most this queue's degree.
    void push(double end, const polynomial& x)
    {
        ends.push(end);
        double* room = coefficients.room(degree + 1);
        for (int k = 0; k <= x.degree; k++) {
            room[k] = x.c[k];
        }
        for (int k = x.degree + 1; k <= degree; k++) {
            room[k] = 0;
        }
        coefficients.commit(degree + 1);
    }
    //! Continue to \p end with a constant, cut at the multiples of \p grain on the way.
    void push_level(double end, double level, double grain);

    //! Remove the first \p n pieces.
    void drop(size_t n);
    //! Remove all before \p time, which is at most the horizon.
    void drop_before(double time);

    //! Move the origin up by \p items.
    void shift(double items);
};

} // namespace gr::ifc::kernel
