// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "interval_reader.h"

#include <algorithm>

namespace gr::ifc::kernel {

//! Reads each interval as the constant that would have made it.
class hold_reader : public interval_reader
{
public:
    hold_reader(reading how, const context& where, double start)
        : interval_reader(how, where, start)
    {
    }

    void shift(double items) override
    {
        interval_reader::shift(items);
        d_seam.time -= items;
    }

protected:
    //! A start that the train runs on through. Periods before it are those of the old
    //! rate.
    struct seam {
        double time = -infinity;
        double stretch = 1; //!< the new rate over the old

        double to_new(double old) const { return time + (old - time) * stretch; }
        //! Where a time in new periods lies among the pieces.
        double place(double t) const
        {
            return t < time ? time + (t - time) / stretch : t;
        }
    };

    //! The rate of \p m over that of the train before it.
    double stretch_at(const mark& m) const
    {
        return d_rate > 0 ? m.params.samp_rate / d_rate : 1;
    }

    void follow(const mark& m) override
    {
        if (m.kind != event::change) {
            d_seam = d_running ? seam{ m.time, stretch_at(m) } : seam();
        }
        d_rate = d_samp_rate;
        d_running = true;
    }
    void end_segment(double time) override
    {
        interval_reader::end_segment(time);
        d_running = false;
    }

    void silence(double time) override
    {
        interval_reader::silence(std::min(time, d_seam.time));
        interval_reader::silence(time);
    }

    //! As push(), but no piece spans the seam.
    void hold(double begin, double end, double level)
    {
        if (d_pieces.horizon() < d_seam.time && d_seam.time < end) {
            push(begin, d_seam.time, polynomial{ 0, { level } });
        }
        push(begin, end, polynomial{ 0, { level } });
    }

    void take(const interval& next) override
    {
        hold(next.begin, next.end, next.is_point() ? next.rest : next.level);
    }
    void take_usual(const double* ends, const double* levels, size_t n) override
    {
        d_pieces.ends.append(ends, n);
        d_pieces.coefficients.append(levels, n);
    }
    bool adjoins(double time) const override
    {
        return d_pieces.horizon() == time && time >= d_seam.time;
    }

    seam d_seam;

private:
    double d_rate = 0;      //!< of the last mark, if any
    bool d_running = false; //!< no end_segment() has come since
};

} // namespace gr::ifc::kernel
