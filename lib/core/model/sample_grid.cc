// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/sample_grid.h>

#include "vectorized.h"

#include <algorithm>

namespace gr::ifc::kernel {

sample_grid::sample_grid(const train_params& params, double time, const context& where)
    : d_period(params.grid_in_periods()),
      d_rounder(where.rounder()),
      d_even(!where.streaming || d_period == std::floor(d_period))
{
    const double phase = std::remainder(params.grid_phase * params.samp_rate, d_period);
    const double first = time + where.snap(phase - d_period / 2);
    d_whole = where.streaming ? std::floor(first) : first;
    d_fraction = first - d_whole;
}

bool sample_grid::usable(const train_params& params, const context& where)
{
    // Finer cells would pass the limit of pulses in an item, and longer ones an epoch.
    const double period = params.grid_in_periods();
    const bool placed = std::isfinite(params.grid_phase * params.samp_rate);
    return placed && (where.streaming ? period >= 2 / max_pulses_per_sample &&
                                            period <= context::epoch / 4.0
                                      : period > 0);
}

int64_t sample_grid::cell_at(double time) const
{
    const double guess = std::floor((time - d_whole - d_fraction) / d_period);
    const auto cell = static_cast<int64_t>(std::clamp(guess, -0x1p60, 0x1p60));
    return cell + (edge(cell + 1) <= time ? 1 : 0) - (edge(cell) > time ? 1 : 0);
}

size_t sample_grid::count_cells(const double* ends, size_t n, int64_t cell) const
{
    const sample_grid grid = *this;
    const auto fits = [&](size_t i) {
        return ends[i] == grid.edge(cell + 1 + static_cast<int64_t>(i));
    };
    if (n > 16 && grid.even() && fits(0) && fits(n - 1) &&
        vectorized([=, next = static_cast<double>(cell + 1), size = static_cast<int>(n)] {
            int64_t strays = 0;
            for (int i = 0; i < size; i++) {
                strays += ends[i] == grid.even_edge(next + i) ? 0 : 1;
            }
            return strays == 0;
        })) {
        return n;
    }
    size_t count = 0;
    while (count < n && fits(count)) {
        count++;
    }
    return count;
}

} // namespace gr::ifc::kernel
