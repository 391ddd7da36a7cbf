// SPDX-License-Identifier: GPL-3.0-or-later
#include "filter_operation.h"

#include <utility>

namespace gr::ifc::kernel {

void filter_operation::note(size_t /*port*/, const mark& m)
{
    if (m.kind != event::change) {
        d_restarts.push_back(m);
    }
}

void filter_operation::apply(const signals& in, const signals& out)
{
    piece_queue& x = *in[0];
    piece_queue& y = *out[0];
    if (!d_prepared) {
        y.degree = prepare(x.degree);
        restart(d_start); // only silence comes before the first start
        d_prepared = true;
    }
    if (std::exchange(d_turning, false)) {
        x.drop_before(y.horizon());
        d_inside = false;
        d_level.reset();
    }
    size_t done = 0;
    while (done < x.size() && y.size() < pieces_per_turn) {
        if (!d_inside) {
            if (const size_t n = take_run(x, done, next_onset(), y)) {
                done += n;
                d_level.reset();
                continue;
            }
            open_piece(x.begin_of(done), x.shape(done));
        }
        extend(x.ends[done], y);
        d_inside = y.horizon() < x.ends[done];
        done += d_inside ? 0 : 1;
    }
    x.drop(done);
    d_paused = !x.empty();
}

double filter_operation::next_onset() const
{
    // A held sample begins at an edge of its cell, which rounding must not hide.
    return d_restarts.empty()
               ? infinity
               : d_restarts.front().time - d_restarts.front().onset * (1 + 0x1p-12);
}

void filter_operation::open_piece(double time, const polynomial& x)
{
    double already = 0;
    for (; next_onset() <= time; d_restarts.pop_front()) {
        const mark& m = d_restarts.front();
        already = std::clamp(time - (m.time - m.onset), 0.0, m.onset);
        const double stretch = m.params.samp_rate / d_start.params.samp_rate;
        if (std::exchange(d_started, true) && stretch > 1) {
            // The onset is in the old rate's periods, and is more of the new one's.
            already += m.onset * (stretch - 1);
        }
        d_start = m;
        restart(m);
        d_level = 0;
    }
    const auto level = x.swing(1) == 0 ? std::optional(x.c[0]) : std::nullopt;
    if (!level || level != d_level) {
        turn(time, x, already);
    }
    d_level = level;
}

void filter_operation::shift(double items)
{
    d_start.time -= items;
    for (mark& m : d_restarts) {
        m.time -= items;
    }
}

} // namespace gr::ifc::kernel
