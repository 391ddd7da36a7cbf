// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace gr::ifc::kernel {

//! A symmetric, positive definite band matrix, for normal equations.
class band_matrix
{
public:
    //! All zeros, with \p width entries from the diagonal onwards in each of \p size
    //! rows.
    void reset(size_t size, size_t width)
    {
        d_size = size;
        d_width = width;
        d_entries.assign((size + width) * width, 0);
    }

    //! Add weight v v', where v is \p n values from column \p first.
    void add_outer(double weight, const double* v, size_t first, size_t n)
    {
        for (size_t i = 0; i < n; i++) {
            double* row = &diagonal(first + i);
            const double scaled = weight * v[i];
            for (size_t k = 0; k < n - i; k++) {
                row[k] += scaled * v[i + k];
            }
        }
    }

    //! Penalise the energy of the unknowns after this filter.
    template <size_t N>
    void add_filter(double weight, const std::array<double, N>& taps)
    {
        for (size_t i = 0; i + N <= d_size; i++) {
            add_outer(weight, taps.data(), i, N);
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
        for (size_t i = 0; i < d_size; i++) {
            double* row = &diagonal(i);
            const double inverse = 1 / std::max(row[0], least_pivot);
            add_outer(-inverse, row + 1, i + 1, d_width - 1);
            x[i] *= inverse;
            for (size_t k = 1; k < d_width; k++) {
                x[i + k] -= row[k] * x[i];
                row[k] *= inverse;
            }
        }
        for (size_t i = d_size; i-- > 0;) {
            const double* row = &diagonal(i);
            for (size_t k = d_width - 1; k >= 1; k--) {
                x[i] -= row[k] * x[i + k];
            }
        }
        x.resize(d_size);
    }

private:
    double& diagonal(size_t i) { return d_entries[i * d_width]; }

    size_t d_size = 0;
    size_t d_width = 0;
    std::vector<double> d_entries; //!< with spare rows, so that loops need no edge cases
};

} // namespace gr::ifc::kernel
