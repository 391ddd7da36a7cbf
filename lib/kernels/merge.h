// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pieces.h>

#include <algorithm>

namespace gr::ifc::kernel {

/*!
 * Cut two signals at each other's piece ends, as far as both are known, and append
 * combine(polynomial, polynomial) for every piece to \p out.
 */
template <class Combine>
[[gnu::flatten]] void
merge(piece_queue& a, piece_queue& b, piece_queue& out, Combine combine)
{
    size_t i = 0;
    size_t k = 0;
    const auto run = [&](auto degree_a, auto degree_b) {
        while (i < a.size() && k < b.size()) {
            // A piece is dropped only whole, so its polynomial is never shifted twice.
            const double now = out.horizon();
            const double end = std::min(a.ends[i], b.ends[k]);
            out.push(end,
                     combine(a.shape(i, degree_a).shifted(now - a.begin_of(i)),
                             b.shape(k, degree_b).shifted(now - b.begin_of(k))));
            i += a.ends[i] == end;
            k += b.ends[k] == end;
        }
    };
    constexpr std::integral_constant<int, 3> cubic;
    a.degree == cubic&& b.degree == cubic ? run(cubic, cubic) : run(a.degree, b.degree);
    a.drop(i);
    b.drop(k);
}

//! merge() for two signals of degree 0, with combine(double, double).
template <class Combine>
void merge_levels(piece_queue& a, piece_queue& b, piece_queue& out, Combine combine)
{
    double* ends = out.ends.room(a.size() + b.size());
    double* levels = out.coefficients.room(a.size() + b.size());
    size_t i = 0;
    size_t k = 0;
    size_t n = 0;
    for (; i < a.size() && k < b.size(); n++) {
        const double end_a = a.ends[i];
        const double end_b = b.ends[k];
        ends[n] = std::min(end_a, end_b);
        levels[n] = combine(a.coefficients[i], b.coefficients[k]);
        i += end_a <= end_b;
        k += end_b <= end_a;
    }
    out.ends.commit(n);
    out.coefficients.commit(n);
    a.drop(i);
    b.drop(k);
}

} // namespace gr::ifc::kernel
