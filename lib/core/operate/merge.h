// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/vectorized.h"

#include <gnuradio/ifc/kernel/pieces.h>

#include <algorithm>

namespace gr::ifc::kernel {

/*!
 * Cut two signals at each other's piece ends, as far as both are known, and call
 * extend(end, polynomial, polynomial) to continue \p out up to each end.
 */
template <class Extend>
[[gnu::flatten]] void
for_each_overlap(piece_queue& a, piece_queue& b, const piece_queue& out, Extend extend)
{
    size_t i = 0;
    size_t k = 0;
    const auto run = [&](auto degree_a, auto degree_b) {
        while (i < a.size() && k < b.size()) {
            // A piece is dropped only whole, so its polynomial is never shifted twice.
            const double now = out.horizon();
            const double end = std::min(a.ends[i], b.ends[k]);
            extend(end,
                   a.shape(i, degree_a).shifted(now - a.begin_of(i)),
                   b.shape(k, degree_b).shifted(now - b.begin_of(k)));
            i += a.ends[i] == end;
            k += b.ends[k] == end;
        }
    };
    constexpr std::integral_constant<int, 3> cubic;
    a.degree == cubic&& b.degree == cubic ? run(cubic, cubic) : run(a.degree, b.degree);
    a.drop(i);
    b.drop(k);
}

//! Append combine(polynomial, polynomial) of every such overlap to \p out.
template <class Combine>
void merge(piece_queue& a, piece_queue& b, piece_queue& out, Combine combine)
{
    for_each_overlap(
        a, b, out, [&](double end, const polynomial& x, const polynomial& y) {
            out.push(end, combine(x, y));
        });
}

//! A place in a merge of two signals of degree 0.
struct merge_cursor {
    size_t a = 0;
    size_t b = 0;
    size_t out = 0;
};

//! merge() for two signals of degree 0, with combine(double, double).
template <class Combine>
void merge_levels(piece_queue& a, piece_queue& b, piece_queue& out, Combine combine)
{
    double* ends = out.ends.room(a.size() + b.size());
    double* levels = out.coefficients.room(a.size() + b.size());
    const double* ends_a = a.ends.begin();
    const double* ends_b = b.ends.begin();
    const double* levels_a = a.coefficients.begin();
    const double* levels_b = b.coefficients.begin();

    // Samples on one grid need no merging.
    if (const size_t n = std::min(a.size(), b.size());
        n > 0 && std::memcmp(ends_a, ends_b, n * sizeof(double)) == 0) {
        vectorized([=] {
#pragma omp simd
            for (size_t i = 0; i < n; i++) {
                ends[i] = ends_a[i];
                levels[i] = combine(levels_a[i], levels_b[i]);
            }
        });
        out.ends.commit(n);
        out.coefficients.commit(n);
        a.drop(n);
        b.drop(n);
        return;
    }

    const auto step = [&](merge_cursor& at, auto order) {
        const auto end_a = order(ends_a[at.a]);
        const auto end_b = order(ends_b[at.b]);
        ends[at.out] = std::min(ends_a[at.a], ends_b[at.b]);
        levels[at.out++] = combine(levels_a[at.a], levels_b[at.b]);
        at.a += end_a <= end_b;
        at.b += end_b <= end_a;
    };
    const auto finish = [&](merge_cursor& at, size_t stop_a, size_t stop_b, auto order) {
        while (at.a < stop_a && at.b < stop_b) {
            step(at, order);
        }
    };

    merge_cursor last;
    if (tuned() && std::min(a.size(), b.size()) >= 32 && ends_a[0] > 0 && ends_b[0] > 0) {
        // Each step waits for the one before, so two halves go side by side, and compare
        // their times as integers, which is quicker.
        const auto order = [](const double& time) { return bits_of(time); };
        const size_t known =
            std::upper_bound(ends_a, ends_a + a.size(), b.horizon()) - ends_a;
        const size_t half = known / 2;
        if (half > 0) {
            last.a = half;
            last.b =
                std::upper_bound(ends_b, ends_b + b.size(), ends_a[half - 1]) - ends_b;
            last.out = last.a + last.b;
        }
        const size_t parked = last.out;
        merge_cursor first;
        while (const size_t safe =
                   std::min({ half - first.a, a.size() - last.a, b.size() - last.b })) {
            for (size_t k = 0; k < safe; k++) {
                step(first, order);
                step(last, order);
            }
        }
        finish(first, half, b.size(), order);
        finish(last, a.size(), b.size(), order);
        if (first.out < parked) { // ends that the two share left room between the halves
            std::copy(ends + parked, ends + last.out, ends + first.out);
            std::copy(levels + parked, levels + last.out, levels + first.out);
            last.out -= parked - first.out;
        }
    } else {
        finish(last, a.size(), b.size(), [](double time) { return time; });
    }
    out.ends.commit(last.out);
    out.coefficients.commit(last.out);
    a.drop(last.a);
    b.drop(last.b);
}

} // namespace gr::ifc::kernel
