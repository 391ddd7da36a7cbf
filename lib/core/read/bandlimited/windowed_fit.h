// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lean_fit.h"
#include "read/interval_reader.h"
#include "spline_fit.h"

#include <functional>

namespace gr::ifc::kernel {

/*!
 * \brief A run of intervals, from one converter or several, to a band-limited signal.
 *
 * The fit goes window by window, so its cost is linear. Windows overlap and fade into
 * each other in the spline's coefficients, so the result is one smooth spline. Each
 * window gets a spline_fit. Where pulses are few it gets a lean_fit too, which takes over
 * wherever the two differ by more than its own error can explain.
 */
class windowed_fit
{
public:
    //! Takes a piece from its begin to its end, as a polynomial in the time since then.
    using outlet = std::function<void(double, double, const polynomial&)>;

    //! What the windows so far have found wanting.
    struct verdict {
        bool starved = false; //!< a window had fewer pulses than its band needs
        bool unsure = false; //!< the pulses left the signal open, far from the run's ends
        //! An interval over the Nyquist period was not made up for by those around it.
        bool stretched = false;
    };

    windowed_fit(size_t converters, outlet pieces);

    //! The time between knots, in sample periods.
    static double spacing_for(double bandwidth, double samp_rate, const context& where);
    //! The most that the pieces trail the last interval, in knots.
    static double hold_back();

    //! Begin a run at \p time. Warns of a \p bandwidth that the rate cannot carry.
    void begin(double time, double bandwidth, double samp_rate, const context& where);
    bool running() const { return d_running; }
    //! The end of the last interval.
    double reached() const { return d_reached; }

    //! Take an interval of at most band_modes::longest knots, in the order of their ends.
    void measure(const interval& next, size_t converter);
    //! Take \p shape as a first guess inside the interval just measured, if that is long.
    void guess(const interval& next, const polynomial& shape, const train_params& model);
    //! Fit a window, if one is complete.
    void advance();
    //! End the run, with pieces up to \p time, at most band_modes::longest knots on.
    void finish(double time);

    const verdict& found() const { return d_found; }
    void shift(double items);

private:
    double knots_to(double time) const { return (time - d_zero) / d_spacing; }
    void keep(spline_fit::equation& pending);
    //! The knots that a lean fit of this window needs on each side; 0 if it needs none.
    size_t lean_margin();
    //! Fit up to \p fitted knots after d_zero, and make pieces of the first \p kept.
    void fit(size_t fitted, size_t kept, size_t margin);
    //! Move the coefficients \p c, from d_knot on, to those of a lean fit.
    bool refine(std::vector<double>& c, size_t kept, size_t margin);
    void judge(size_t kept, bool refined);

    const outlet d_outlet;
    spline_fit d_fit;
    lean_fit d_lean;
    fifo<spline_fit::equation> d_equations;
    fifo<lean_fit::measurement> d_measurements;
    //! For each converter, short intervals that are being gathered into one.
    std::vector<spline_fit::equation> d_pending;
    std::vector<double> d_fading; //!< the last window's coefficients from d_knot on
    verdict d_found;

    bool d_running = false;
    double d_spacing = 1;
    int64_t d_knot = 0; //!< the first one, in this run, that has no piece yet
    double d_zero = 0;  //!< its time
    double d_reached = 0;
    std::optional<size_t> d_margin; //!< lean_margin(), once this window has found it
};

} // namespace gr::ifc::kernel
