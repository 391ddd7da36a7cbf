// SPDX-License-Identifier: GPL-3.0-or-later
// The tuned exact_reader, for intervals from a half to two thirds of a cell long. A cell
// then has two pulses, and its sample is the level between them; or one, and both its
// neighbours have two. So no sample waits for another.
#include "exact_reader.h"
#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! The pulses in one call of take_steady(), whose arrays then fit the first cache.
constexpr size_t steady_span = 768;
//! The pulses that the plain reader takes, where take_steady() could take none.
constexpr size_t plain_span = 32;

} // namespace

bool exact_reader::anchored() const
{
    return d_chain.size() == 1 && d_chain[0].passed && d_owed == 0 &&
           d_pieces.horizon() >= d_seam.time &&
           d_pieces.horizon() == d_grid.edge(d_chain[0].cell + 1);
}

void exact_reader::intervals(const double* times, const int8_t* polarities, size_t n)
{
    const double period = d_grid.period();
    if (!d_exact || !d_settles || !tuned() || !d_grid.even() ||
        period > std::min(d_where.grain(), d_model.max_interval)) {
        hold_reader::intervals(times, polarities, n);
        return;
    }
    const int against = d_model.bias > 0 ? -1 : 1;
    for (size_t i = 0; i < n;) {
        size_t count = 1;
        if (i > 0 && anchored()) {
            // Pulses that share a time stay together, so the last is left for the next
            // turn.
            const size_t span = std::min(n - i - 1, steady_span);
            const bool alike = !std::memchr(polarities + i, against, span);
            if (const size_t taken =
                    alike && span > 0 ? take_steady(times + i, span) : 0) {
                i += taken;
                d_opened = times[i - 1];
                continue;
            }
            count = std::min(n - i, plain_span);
        }
        while (i + count < n && times[i + count] == times[i + count - 1]) {
            count++;
        }
        hold_reader::intervals(times + i, polarities + i, count);
        i += count;
    }
}

size_t exact_reader::take_steady(const double* times, size_t n)
{
    const int64_t next_cell = d_chain[0].cell + 1;
    const double least =
        exact_zero * rounding() / d_grid.period() * std::abs(d_model.bias);
    double* const piece_ends = d_pieces.ends.room(n);
    double* const piece_levels = d_pieces.coefficients.room(n);
    int cell_count = 0;
    double last_level = 0;

    const int taken = vectorized([&]() -> int {
        // NOLINTBEGIN: filled before they are read
        std::array<int32_t, steady_span> cells;
        std::array<double, 2 * steady_span> pairs;
        std::array<double, steady_span + 2> begins, middles, edges, levels;
        // NOLINTEND
        const double* const t = times;
        const int size = static_cast<int>(n);
        const sample_grid grid = d_grid;
        const double period = grid.period();
        const double per_period = 1 / period;
        const auto first = static_cast<double>(next_cell);
        const double origin = grid.even_edge(first) - edge_tie();
        const double bias = d_model.bias;
        const double pulse = std::copysign(d_model.threshold, bias);
        const double zero = least;

        const double shortest = period / 2;
        const double longest = period * 0.66;
        int64_t odd = 0;
#pragma omp simd reduction(| : odd)
        for (int k = 0; k < size; k++) {
            const double length = t[k] - t[k - 1];
            odd |=
                bits_of(length - shortest) | bits_of(longest - length); // the signs tell
        }
        const double place = (t[0] - origin) * per_period;
        if (odd < 0 || !(place >= 0 && place < 1) || !(t[size] > t[size - 1])) {
            return 0;
        }
#pragma omp simd
        for (int k = 0; k < size; k++) {
            cells[k] = static_cast<int32_t>((t[k] - origin) * per_period);
        }
        int last = size - 1;
        while (last > 0 && cells[last] != cells[last - 1]) {
            last--;
        }
        if (last == 0) {
            return 0;
        }
        // Each cell keeps the interval that its last pulse closes.
#pragma GCC unroll 8
        for (int k = 0; k <= last; k++) {
            std::memcpy(
                &pairs[2 * static_cast<size_t>(cells[k])], t + k - 1, 2 * sizeof(double));
        }
        const int count = cells[last] + 1;
        levels[0] = d_chain[0].known.mean;
#pragma omp simd
        for (int c = 0; c < count; c++) {
            begins[c] = pairs[2 * c];
            middles[c] = pairs[2 * c + 1];
            levels[c + 1] = pulse / (pairs[2 * c + 1] - pairs[2 * c]) - bias;
            edges[c + 1] = piece_ends[c] = grid.even_edge(first + (c + 1));
        }
        edges[0] = grid.even_edge(first);
        begins[count] = levels[count + 1] =
            0; // the last cell has two pulses, and needs neither
#pragma omp simd
        for (int c = 0; c < count; c++) {
            const double from = edges[c];
            const double to = edges[c + 1];
            const double middle = middles[c];
            const double areas = (pulse - bias * (middle - begins[c])) +
                                 (pulse - bias * (begins[c + 1] - middle));
            const double single = between_settled(areas,
                                                  begins[c],
                                                  from,
                                                  to,
                                                  begins[c + 1],
                                                  levels[c],
                                                  levels[c + 2],
                                                  per_period);
            const double own = levels[c + 1];
            const double sample = (begins[c] - origin) * per_period >= c ? own : single;
            piece_levels[c] = std::abs(sample) > zero ? sample : 0;
        }
        cell_count = count;
        last_level = levels[count];
        return last + 1;
    });
    if (taken > 0) {
        d_pieces.ends.commit(cell_count);
        d_pieces.coefficients.commit(cell_count);
        anchor(
            next_cell + cell_count - 1, last_level, times[taken - 1] - times[taken - 2]);
    }
    return taken;
}

} // namespace gr::ifc::kernel
