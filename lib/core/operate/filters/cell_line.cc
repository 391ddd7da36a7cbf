// SPDX-License-Identifier: GPL-3.0-or-later
#include "cell_line.h"

#include "model/vectorized.h"

#include <gnuradio/ifc/kernel/filters.h>

namespace gr::ifc::kernel {

namespace {
//! The cells that are filtered together, and fit the cache.
constexpr size_t cells_at_once = 1024;
} // namespace

bool cell_line::suits(size_t taps, double spacing, const sample_grid& grid)
{
    const double stride = std::round(spacing / grid.period());
    return stride >= 1 && std::abs(spacing / grid.period() - stride) <= 1e-9 &&
           stride * static_cast<double>(taps) < longest_fir_memory;
}

cell_line::cell_line(const std::vector<double>& taps,
                     double spacing,
                     const sample_grid& grid)
    : d_grid(grid)
{
    retap(taps, spacing, 0);
}

bool cell_line::retap(const std::vector<double>& taps, double spacing, double /*now*/)
{
    if (!suits(taps.size(), spacing, d_grid)) {
        return false;
    }
    d_taps = taps;
    d_symmetric = std::equal(taps.begin(), taps.end(), taps.rbegin());
    d_stride = static_cast<size_t>(std::round(spacing / d_grid.period()));
    std::vector<double> past((taps.size() - 1) * d_stride);
    const size_t kept = std::min(past.size(), d_past.size());
    std::copy_backward(d_past.end() - kept, d_past.end(), past.end());
    d_past.truncate(0);
    d_past.append(past.data(), past.size());
    return true;
}

void cell_line::enter(double time, const polynomial& x)
{
    d_level = x.c[0];
    if (!d_cell) {
        d_cell = d_grid.cell_at(time + 1e-6 * d_grid.period());
    }
}

void cell_line::extend(double end, piece_queue& out, size_t enough)
{
    while (out.horizon() < end && out.size() < enough) {
        if (!d_cell || (d_level == 0 && d_area == 0 && d_silent >= d_past.size())) {
            out.push(end, polynomial());
            d_cell = d_cell ? std::optional(d_grid.cell_at(end)) : std::nullopt;
            return;
        }
        // The first cell of a train counts whole, though the train begins within it.
        const double begin = d_grid.edge(*d_cell);
        const double edge = d_grid.edge(*d_cell + 1);
        const double stop = std::min(end, edge);
        const double from = d_begun ? std::max(out.horizon(), begin) : begin;
        d_begun = true;
        d_area += d_level * (stop - from);
        *d_past.room(1) = d_level;
        if (stop > out.horizon()) {
            convolve(1, out.coefficients.room(1));
            out.coefficients.commit(1);
            out.ends.push(stop);
        }
        if (stop == edge) {
            *d_past.end() = from == begin ? d_level : d_area / (edge - begin);
            pass(1);
        }
    }
}

size_t
cell_line::take_cells(const piece_queue& x, size_t first, double until, piece_queue& out)
{
    if (!d_cell || out.horizon() != d_grid.edge(*d_cell)) {
        return 0;
    }
    const double* ends = x.ends.begin() + first;
    size_t n =
        d_grid.count_cells(ends, std::min(x.size() - first, cells_at_once), *d_cell);
    n = std::upper_bound(ends, ends + n, until) - ends;
    std::copy_n(x.coefficients.begin() + first, n, d_past.room(n));
    convolve(n, out.coefficients.room(n));
    out.coefficients.commit(n);
    out.ends.append(ends, n);
    pass(n);
    return n;
}

void cell_line::pass(size_t n)
{
    for (size_t i = 0; i < n; i++) {
        d_silent = d_past.end()[i] == 0 ? d_silent + 1 : 0;
    }
    d_past.commit(n);
    d_past.drop(n);
    d_cell = d_cell.value_or(0) + static_cast<int64_t>(n);
    d_area = n > 0 ? 0 : d_area;
}

void cell_line::convolve(size_t n, double* out)
{
    // Each sum runs through the taps in order, so it is the same in a group and alone.
    vectorized([taps = d_taps.data(),
                size = d_taps.size(),
                stride = d_stride,
                folded = d_symmetric ? d_taps.size() / 2 : 0,
                x = d_past.end(),
                n,
                out] {
        const auto sum_group = [=](size_t i, auto width) {
            std::array<double, width> sums{};
            const double* levels = x + i;
            for (size_t k = 0; k < folded; k++) {
                const double* late = levels - k * stride;
                const double* early = levels - (size - 1 - k) * stride;
#pragma omp simd
                for (size_t lane = 0; lane < width; lane++) {
                    sums[lane] += taps[k] * (late[lane] + early[lane]);
                }
            }
            for (size_t k = folded; k < size - folded; k++) {
                const double* seen = levels - k * stride;
#pragma omp simd
                for (size_t lane = 0; lane < width; lane++) {
                    sums[lane] += taps[k] * seen[lane];
                }
            }
            std::copy(sums.begin(), sums.end(), out + i);
        };
        size_t i = 0;
        for (; i + 32 <= n; i += 32) {
            sum_group(i, std::integral_constant<size_t, 32>());
        }
        for (; i < n; i++) {
            sum_group(i, std::integral_constant<size_t, 1>());
        }
    });
}

} // namespace gr::ifc::kernel
