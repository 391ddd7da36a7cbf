// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/fifo.h>
#include <gnuradio/ifc/kernel/polynomial.h>

namespace gr::ifc::kernel {

/*!
 * \brief Samples to the band-limited signal through them, a polynomial for each period.
 *
 * Its kernel is a windowed sinc. Beyond the first and the last sample, the samples are
 * taken to be turned about that one, which keeps a level or a slope going.
 */
class interpolator
{
public:
    //! The period that begins at a sample needs this many samples after it.
    static constexpr size_t reach = 48;
    static constexpr int degree = 9;

    void take(const double* samples, size_t n);
    //! No more samples follow. Once all periods are removed, it can take a new signal.
    void finish();

    //! How many periods are complete.
    size_t ready() const;
    //! Remove the next period, and return its signal against the time since it began.
    polynomial next();
    //! Likewise for \p n periods, with degree + 1 \p coefficients for each.
    void next(double* coefficients, size_t n);

private:
    //! Put the made-up samples before the first.
    void lead_in();

    fifo<double> d_samples;
    bool d_led_in = false;
    bool d_finished = false;
};

} // namespace gr::ifc::kernel
