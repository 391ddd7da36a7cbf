// SPDX-License-Identifier: GPL-3.0-or-later
// The tuned exact_reader, for intervals from a half to two thirds of a cell long. A cell
// then has two pulses, and its sample is the level between them; or one, and both its
// neighbours have two. So no sample waits for another.
#include "exact_reader.h"
#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

size_t exact_reader::take_steady(double opened,
                                 const double* ends,
                                 const double* levels,
                                 size_t n)
{
    // Entry 0 is the settled cell's own interval, and entry k + 1 the one that ends[k]
    // closes.
    constexpr size_t room = longest_span + 3;
    std::array<double, room> times, means, samples; // NOLINT: filled before they are read
    std::array<int32_t, room> cells;                // NOLINT: the same
    const int64_t next_cell = d_chain[0].cell + 1;
    times[0] = opened;
    means[0] = d_chain[0].known.mean;
    std::copy_n(ends, n, &times[1]);
    std::copy_n(levels, n, &means[1]);
    times[n + 1] = times[n];
    means[n + 1] = means[n + 2] = 0;
    cells[0] = -1;

    double* const piece_ends = d_pieces.ends.room(n);
    double* const piece_levels = d_pieces.coefficients.room(n);
    const double least =
        exact_zero * rounding() / d_grid.period() * std::abs(d_model.bias);
    const int taken = vectorized([&, size = static_cast<int>(n)] {
        const sample_grid grid = d_grid;
        const double period = grid.period();
        const double per_period = 1 / period;
        const auto first = static_cast<double>(next_cell);
        const double origin = grid.even_edge(first);
        const double zero = least;
        const double* const t = times.data();
        const double* const m = means.data();

        int64_t odd = t[1] >= origin ? 0 : 1;
        for (int k = 1; k <= size; k++) {
            const double length = t[k] - t[k - 1];
            odd += (length >= period / 2) & (length < period * 0.66) ? 0 : 1;
        }
        if (odd > 0) {
            return 0;
        }
        // Each pulse offers its cell a sample: as the second of two, or as the only one.
        for (int k = 1; k <= size; k++) {
            cells[k] = static_cast<int32_t>((t[k] - origin) * per_period);
            const double from = origin + cells[k] * period;
            const double single = between_settled(t[k - 1],
                                                  t[k],
                                                  t[k + 1],
                                                  m[k],
                                                  m[k + 1],
                                                  from,
                                                  from + period,
                                                  m[k - 1],
                                                  m[k + 2],
                                                  per_period);
            const double sample = t[k - 1] >= from ? m[k] : single;
            samples[k] = std::abs(sample) > zero ? sample : 0;
        }
        int last = size;
        while (last > 0 && cells[last] != cells[last - 1]) {
            last--;
        }
#pragma GCC unroll 4
        for (int k = 1; k <= last; k++) {
            piece_levels[cells[k]] = samples[k]; // of two, the second stays
        }
        for (int c = 0, count = cells[last] + 1; c < count; c++) {
            piece_ends[c] = grid.even_edge(first + (c + 1));
        }
        return last;
    });
    if (taken > 0) {
        d_pieces.ends.commit(cells[taken] + 1);
        d_pieces.coefficients.commit(cells[taken] + 1);
        anchor(next_cell + cells[taken], means[taken], times[taken] - times[taken - 1]);
    }
    return taken;
}

} // namespace gr::ifc::kernel
