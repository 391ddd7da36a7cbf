// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>

namespace gr::ifc::kernel {

//! Rounds times to the ticks of a timestamp clock that ticks at item 0.
class stamper
{
public:
    explicit stamper(context where) : d_where(std::move(where)) {}

    //! \p period is in sample periods; 0 leaves times as they are.
    void set_period(double period);
    /*!
     * From \p time on, counted from the item \p origin, there are \p stretch times as
     * many sample periods in a second. The ticks stay where they are in seconds.
     */
    void run_through(int64_t origin, double time, double stretch);
    double period() const { return d_period; }

    //! Each takes a time counted from the item \p origin.
    double nearest(int64_t origin, double time) { return tick(origin, time, 0.5); }
    double at_or_before(int64_t origin, double time);
    double at_or_after(int64_t origin, double time);
    /*!
     * nearest() for \p n sorted \p times in place, after a call for the one before them,
     * which is rounded already. Returns n, or 0 if it left them because two may share a
     * tick.
     */
    size_t round_apart(int64_t origin, double* times, size_t n) const;

private:
    double tick(int64_t origin, double time, double bias);

    context d_where;
    double d_period = 0;
    double d_zero = 0;         //!< an item with a tick, at the present rate
    double d_epoch = infinity; //!< the item that d_phase belongs to
    double d_phase = 0;        //!< time since the last tick at that item
};

} // namespace gr::ifc::kernel
