// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "smooth_reader.h"
#include "spline_fit.h"

namespace gr::ifc::kernel {

/*!
 * \brief Reads a run of intervals as the band-limited signal that best explains them.
 *
 * The fit goes window by window, so its cost is linear. Windows overlap and fade into
 * each other in the spline's coefficients, so the result is one smooth spline. The smooth
 * reading is the first guess inside long intervals, and stands alone in one that is too
 * long to bridge.
 */
class bandlimited_reader : public smooth_reader
{
public:
    bandlimited_reader(reading how, const context& where, double start);

    double hold_back(const train_params& params) const override;
    void shift(double items) override;

protected:
    void pass_on(size_t from, size_t to) override;
    void end_run() override;

private:
    void take_shaped(const interval& next, const polynomial& shape);
    //! The time between knots, in sample periods.
    double spacing_for(double samp_rate) const;
    void measure(const interval& next, double from, double to);
    void guess(const interval& next, const polynomial& shape, double from, double to);
    void keep_pending();
    //! Fit up to \p fitted knots after d_zero, and make pieces of the first \p kept.
    void fit(size_t fitted, size_t kept);
    void report_sparse();

    spline_fit d_fit;
    fifo<spline_fit::equation> d_equations;
    spline_fit::equation d_pending; //!< short intervals, gathered into one
    std::vector<double> d_fading;   //!< the last window's coefficients from d_knot on

    bool d_reported_sparse = false;
    bool d_running = false;
    double d_spacing = 1;
    int64_t d_knot = 0; //!< the first one, in this run, that has no piece yet
    double d_zero = 0;  //!< its time
    double d_reached = 0;
};

} // namespace gr::ifc::kernel
