// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/reader.h>

namespace gr::ifc::kernel {

/*!
 * What one pulse says of the signal: its mean over the last `live` of the interval,
 * weighted by exp(-leak (end - t)), is `level`. The bias has been taken off.
 * A pulse of a delta train has no `live`: `level` is the signal's value at `end`.
 */
struct interval {
    double begin;
    double end;
    double live;
    double leak;
    double level;
    //! The level that would never have fired: minus the bias, or a delta train's last.
    double rest = 0;

    bool is_point() const { return live == 0; }
    double length() const { return end - begin; }
};

/*!
 * A reader that turns pulses into intervals for its subclass. Intervals adjoin, and form
 * a run, until silence() is called.
 */
class interval_reader : public reader
{
protected:
    using reader::reader;

    void intervals(const double* times, const int8_t* polarities, size_t n) override;
    virtual void take(const interval& next) = 0;
    /*!
     * The tuned take(), for \p n intervals from d_opened on. Each follows a pulse, has
     * one of its own, and is too short to be cut.
     */
    virtual void take_usual(const double* ends, const double* levels, size_t n);
    //! Whether take_usual() may go on from \p time.
    virtual bool adjoins(double time) const = 0;

    //! A pulse at or before this time closes no interval, and its area is owed.
    virtual double covered() const { return d_pieces.horizon(); }

    //! Continue the pieces to \p end with \p x, a polynomial in the time since \p begin.
    void push(double begin, double end, const polynomial& x);

    //! Area of pulses that closed an interval of no length, owed to the next one.
    double d_owed = 0;

private:
    static constexpr size_t shortest_span = 16;
    static constexpr size_t longest_span = 256;

    void measure_each(const double* times, const int8_t* polarities, size_t n);
    //! Take the interval that \p n pulses close together.
    void measure(double opened,
                 bool after_pulse,
                 double closed,
                 const int8_t* polarities,
                 size_t n);
    void measure_point(double opened, double closed, const int8_t* polarities, size_t n);
    //! Where the interval of a pulse at \p closed begins, after one at \p opened.
    double begin_of(double opened, double closed) const;
    //! Let the silence before an interval pass, up to \p begin.
    void pause(double begin, bool after_pulse);
    //! Take the leading intervals that need no special care, and count them.
    size_t usual_intervals(const double* times, const int8_t* polarities, size_t n);

    size_t d_span = shortest_span; //!< how many intervals to try at once
};

} // namespace gr::ifc::kernel
