// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/interruption.h>
#include <gnuradio/ifc/kernel/outlet.h>

#include "model/vectorized.h"

#include <algorithm>

namespace gr::ifc::kernel {

namespace {

//! A signal that is still on may be 0 for a few cells by chance.
constexpr int zeros_before_a_pause = 64;

//! About the integral of the square of the first \p n pieces, up to \p until.
double energy_before(const piece_queue& signal, size_t n, double until)
{
    const auto of_piece = [&](size_t i, double end) {
        const polynomial x = signal.shape(i);
        const double length = end - signal.begin_of(i);
        const double middle = x(length / 2);
        return (x(0) * x(0) + 4 * middle * middle + x(length) * x(length)) * length / 6;
    };
    double energy = of_piece(n - 1, until) + (n > 1 ? of_piece(0, signal.ends[0]) : 0);
    if (signal.degree > 0) {
        with_degree(signal.degree, [&](auto degree) {
            for (size_t i = 1; i + 1 < n; i++) {
                const double length = signal.ends[i] - signal.ends[i - 1];
                const double middle = signal.shape(i, degree)(length / 2);
                energy += middle * middle * length;
            }
        });
        return energy;
    }
    const double* ends = signal.ends.begin();
    const double* levels = signal.coefficients.begin();
    return energy + sum_of(n > 2 ? n - 2 : 0, [=](size_t i) {
               return levels[i + 1] * levels[i + 1] * (ends[i + 1] - ends[i]);
           });
}

} // namespace

void outlet::restart(event kind, const train_params& params)
{
    finish_cell();
    d_firer.restart(kind, params);
    if (held()) {
        d_grid = sample_grid(params, d_now, d_where);
        d_cell = d_grid.cell_at(d_now);
        d_last_mean.reset();
    }
}

void outlet::request(train_params params)
{
    if (!params.self_ranging()) {
        params.grid = d_firer.params().grid;
        params.grid_phase = d_firer.params().grid_phase;
        d_firer.request(params);
    }
}

train_params outlet::on_same_grid(train_params params) const
{
    const double period = d_grid.period();
    const double phase = std::remainder(d_grid.edge(d_cell) - d_now + period / 2, period);
    params.grid_phase = d_where.streaming || std::abs(phase) > 1e-7 * period
                            ? phase / d_firer.params().samp_rate
                            : 0;
    return params;
}

void outlet::fire(piece_queue& signal, double until, size_t budget)
{
    const uint64_t enough = train().total() + budget;
    do {
        // The watch needs short stretches. One that the budget cuts short escapes it.
        const bool split = d_watch.watches(d_firer) && d_now < until && !signal.empty();
        const bool watched = split && d_watch.attends(d_firer);
        const double* ends = signal.ends.begin();
        const size_t most = split ? std::min(signal.size(), threshold_watch::stretch) : 0;
        const size_t n =
            split ? std::lower_bound(ends, ends + most - 1, until) - ends + 1 : 0;
        const double stop = split ? std::min(until, ends[n - 1]) : until;
        const double energy = watched ? energy_before(signal, n, stop) : 0;
        if (held()) {
            fire_means(signal, stop, enough - train().total());
        } else {
            d_firer.fire(signal, stop, enough - train().total());
            d_now = d_firer.now();
        }
        if (!split) {
            return;
        }
        if (watched) {
            d_watch.after(d_firer, n, d_now >= stop ? energy : 0, d_where);
        }
    } while (train().total() < enough);
}

void outlet::fire_means(piece_queue& signal, double until, size_t budget)
{
    const uint64_t enough = train().total() + budget;
    while (!signal.empty() && d_now < until && train().total() < enough) {
        if (pass_zeros(signal, until)) {
            continue;
        }
        size_t n = 0;
        if (signal.degree == 0 && !d_firer.paused() && d_now == d_grid.edge(d_cell)) {
            const double* ends = signal.ends.begin();
            n = d_grid.count_cells(ends, std::min<size_t>(signal.size(), 1024), d_cell);
            n = std::upper_bound(ends, ends + n, until) - ends;
            if (const double* levels = signal.coefficients.begin();
                d_pausing != pausing::never) {
                n = std::find(levels, levels + n, 0.0) - levels;
            }
        }
        if (n == 0) {
            gather(signal, until);
            continue;
        }
        const size_t size = signal.size();
        d_last_mean = signal.coefficients[n - 1];
        d_zeros = 0;
        d_firer.fire(signal, signal.ends[n - 1], enough - train().total());
        d_cell += static_cast<int64_t>(size - signal.size());
        d_now = d_firer.now();
    }
}

void outlet::gather(piece_queue& signal, double until)
{
    const double edge = std::max(d_grid.edge(d_cell + 1), d_now);
    const double end = std::min({ edge, until, signal.ends[0] });
    const double began = d_firer.now();
    const polynomial x = signal.shape(0).shifted(d_now - signal.start);
    const bool level_cell = signal.degree == 0 && d_now == began && end == edge;
    d_area += x.integral(end - d_now);
    d_now = end;
    if (end == edge) {
        if (edge > began) {
            put_cell(edge, level_cell ? x.c[0] : d_area / (edge - began));
        }
        d_area = 0;
        checkpoint(++d_cell);
    }
    if (end == signal.ends[0]) {
        signal.drop(1);
    } else if (end == until || signal.degree == 0) {
        signal.drop_before(end);
    }
}

void outlet::put_cell(double edge, double mean)
{
    d_zeros = mean == 0 && d_pausing != pausing::never
                  ? std::min(d_zeros + 1, zeros_before_a_pause)
                  : 0;
    const bool pauses = d_firer.self_ranging() && d_zeros > 0 &&
                        (d_firer.paused() || d_pausing == pausing::at_once ||
                         d_zeros == zeros_before_a_pause);
    // Both edges of a pause lie at a sample's time, as a train's own ends do.
    const double sample = d_where.snap(edge - d_grid.period() / 2);
    if (pauses && !d_firer.paused() && sample + 1e-6 * d_grid.period() >= d_firer.now()) {
        if (sample > d_firer.now() + 1e-6 * d_grid.period()) {
            d_firer.fire(sample, d_last_mean.value_or(0));
        }
        d_firer.pause(d_noise_floor);
    } else if (!pauses && d_firer.paused()) {
        d_firer.skip(sample);
        d_firer.resume();
    }
    d_firer.paused() ? d_firer.skip(edge) : d_firer.fire(edge, mean);
    d_last_mean = mean;
}

bool outlet::pass_zeros(piece_queue& signal, double until)
{
    const train_params& params = d_firer.params();
    const bool idle = d_firer.self_ranging() ? d_firer.paused()
                                             : params.bias == 0 && params.leak == 0 &&
                                                   params.classic() && d_last_mean == 0.0;
    if (!idle || d_pausing == pausing::never || d_area != 0) {
        return false;
    }
    const int64_t cell = d_grid.cell_at(std::min(signal.zero_until(), until));
    if (cell <= d_cell || d_grid.edge(cell) <= d_now) {
        return false;
    }
    d_cell = cell;
    d_now = d_grid.edge(cell);
    d_firer.paused() ? d_firer.skip(d_now) : d_firer.fire(d_now, 0.0);
    signal.drop_before(d_now);
    return true;
}

void outlet::finish_cell()
{
    if (const double sample = d_where.snap(d_grid.edge(d_cell) + d_grid.period() / 2);
        d_firer.paused() && d_area != 0 && d_now > sample + 1e-6 * d_grid.period()) {
        d_area *= (d_now - sample) / (d_now - d_firer.now());
        d_last_mean.reset();
        d_firer.skip(sample);
        d_firer.resume();
    } else if (d_firer.paused()) {
        d_firer.skip(d_now);
    }
    if (const double length = d_now - d_firer.now(); length > 0) {
        // A part that ends before its sample's time is too short to be read. If it
        // repeats the cell before, it helps to read that one.
        const bool repeats = d_last_mean && length < d_grid.period() * (0.5 + 1e-6);
        d_firer.fire(d_now, repeats ? *d_last_mean : d_area / length);
    }
    d_area = 0;
}

void outlet::close()
{
    finish_cell();
    d_firer.close();
    d_watch.judge(d_firer, d_where);
}

void outlet::shift(double items)
{
    d_firer.shift(items);
    d_grid.shift(items);
    d_now -= items;
}

} // namespace gr::ifc::kernel
