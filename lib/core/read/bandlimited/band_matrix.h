// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/vectorized.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace gr::ifc::kernel {

//! A symmetric, positive definite band matrix, for normal equations.
class band_matrix
{
public:
    static constexpr size_t widest = 32;

    //! All zeros, with \p width entries from the diagonal onwards in each of \p size
    //! rows.
    void reset(size_t size, size_t width)
    {
        d_size = size;
        d_width = (width + group - 1) / group * group;
        d_entries.assign((size + d_width) * d_width, 0);
    }

    //! An entry in the band, on or above the diagonal.
    double& at(size_t row, size_t column)
    {
        return d_entries[row * d_width + column - row];
    }

    //! Add weight v v', where v is \p n values from column \p first.
    void add_outer(double weight, const double* v, size_t first, size_t n)
    {
        std::array<double, widest + group> padded; // NOLINT: filled before it is read
        std::copy_n(v, n, padded.begin());
        std::fill_n(padded.begin() + n, group, 0);
        double* row = &at(first, first);
        for (size_t i = 0, width = d_width; i < n; i++, row += width) {
            const double scaled = weight * padded[i];
            for (size_t k = 0; k < n - i; k += group) {
                std::array<double, group> sums; // NOLINT: filled before it is read
                unrolled<group>(
                    [&](auto g) { sums[g] = row[k + g] + scaled * padded[i + k + g]; });
                unrolled<group>([&](auto g) { row[k + g] = sums[g]; });
            }
        }
    }

    //! Penalise the energy of the unknowns after this filter.
    template <size_t N>
    void add_filter(double weight, const std::array<double, N>& taps)
    {
        for (size_t i = 0; i + N <= d_size; i++) {
            for (size_t j = 0; j < N; j++) {
                for (size_t k = j; k < N; k++) {
                    at(i + j, i + k) += weight * taps[j] * taps[k];
                }
            }
        }
    }

    //! Become a + weight b, which have one shape.
    void assign_sum(const band_matrix& a, double weight, const band_matrix& b)
    {
        *this = a;
        for (size_t i = 0; i < d_entries.size(); i++) {
            d_entries[i] += weight * b.d_entries[i];
        }
    }

    //! Replace \p x by the solution of M y = x, and the matrix by its L D L' factors.
    void solve(std::vector<double>& x, double least_pivot)
    {
        x.resize(d_size + d_width, 0);
        d_reaches.resize(d_size);
        for (size_t i = 0; i < d_size; i++) {
            double* row = &at(i, i);
            size_t reach = d_width; // few rows are as wide as the band
            while (reach > 1 && row[reach - 1] == 0) {
                reach--;
            }
            d_reaches[i] = reach;
            const double inverse = 1 / std::max(row[0], least_pivot);
            add_outer(-inverse, row + 1, i + 1, reach - 1);
            const double known = x[i] *= inverse;
            for (size_t k = 1; k < reach; k++) {
                x[i + k] -= row[k] * known;
                row[k] *= inverse;
            }
        }
        for (size_t i = d_size; i-- > 0;) {
            const double* row = &at(i, i);
            double rest = x[i];
            for (size_t k = d_reaches[i] - 1; k >= 1; k--) {
                rest -= row[k] * x[i + k];
            }
            x[i] = rest;
        }
        x.resize(d_size);
    }

private:
    //! Rows are short, so they are padded to whole groups, and a loop has no remainder.
    static constexpr size_t group = 4;

    size_t d_size = 0;
    size_t d_width = 0;
    std::vector<size_t> d_reaches; //!< the entries that each row of the factors uses
    std::vector<double> d_entries; //!< with spare rows, so that loops need no edge cases
};

} // namespace gr::ifc::kernel
