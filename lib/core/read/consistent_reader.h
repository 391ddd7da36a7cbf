// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "consistent_fit.h"

#include <gnuradio/ifc/kernel/interruption.h>

namespace gr::ifc::kernel {

//! Reads a run of intervals by a consistent_fit of each of its overlapping windows.
class consistent_reader : public interval_reader
{
public:
    consistent_reader(reading how, const context& where, double start)
        : interval_reader(how, where, start), d_fit(where)
    {
        d_pieces.degree = 4;
    }

    double hold_back(const train_params& params) const override
    {
        return reader::hold_back(params) +
               longest_wait * params.in_periods().max_interval;
    }
    void shift(double items) override
    {
        reader::shift(items);
        for (consistent_fit::evidence& e : d_run) {
            e.says.begin -= items;
            e.says.end -= items;
        }
    }

private:
    //! In intervals: those that a window gives, and those that it sees to each side.
    static constexpr size_t hop = 192;
    static constexpr size_t margin = 32;
    //! In max_intervals: a window also ends when this much is waiting.
    static constexpr double longest_wait = 4;

    void take(const interval& next) override
    {
        const bool walls = d_model.model != models::asdm;
        d_run.push_back({ next,
                          walls ? d_model.threshold_for(-1) : 0,
                          d_model.threshold,
                          d_model.clock,
                          d_model.refractory });
        const double wait = longest_wait * d_model.max_interval;
        if (d_run.size() == d_done + hop + margin) {
            emit(d_done + hop);
        } else if (next.end - d_run[d_done].says.begin > wait) {
            size_t end = d_done + 1;
            while (end + margin < d_run.size() ||
                   (end < d_run.size() && next.end - d_run[end].says.begin > wait / 2)) {
                end++;
            }
            emit(end);
        }
    }
    bool adjoins(double time) const override { return d_pieces.horizon() <= time; }
    void silence(double time) override
    {
        if (d_run.size() > d_done) {
            emit(d_run.size());
        }
        d_run.clear();
        d_done = 0;
        reader::silence(time);
    }

    //! Pass on the intervals before \p end.
    void emit(size_t end)
    {
        checkpoint();
        d_fit.solve(d_run);
        d_fit.pieces(d_done, end, [this](double from, double to, const polynomial& x) {
            push(from, to, x);
        });
        d_done = std::min(end, margin);
        d_run.erase(d_run.begin(), d_run.begin() + static_cast<ptrdiff_t>(end - d_done));
    }

    consistent_fit d_fit;
    std::vector<consistent_fit::evidence> d_run;
    size_t d_done = 0; //!< those at the front that are kept only as neighbours
};

} // namespace gr::ifc::kernel
