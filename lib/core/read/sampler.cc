// SPDX-License-Identifier: GPL-3.0-or-later
#include "sampler.h"
#include "model/vectorized.h"

#include <algorithm>

namespace gr::ifc::kernel {

static double area_of_degree(
    const piece_queue& signal, int degree, size_t& piece, double from, double to)
{
    double sum = 0;
    for (; piece < signal.size(); piece++) {
        const double begin = signal.begin_of(piece);
        const double low = std::max(from, begin);
        const double high = std::min(to, signal.ends[piece]);
        if (high > low) {
            sum += signal.shape(piece, degree).shifted(low - begin).integral(high - low);
        }
        if (signal.ends[piece] > to) {
            break;
        }
    }
    return sum;
}

double area_between(const piece_queue& signal, size_t& piece, double from, double to)
{
    return area_of_degree(signal, signal.degree, piece, from, to);
}

namespace {

//! Each sample is the level at the end of its period, corrected for each step inside it.
void sample_levels(
    const piece_queue& signal, size_t& piece, double first, double* out, size_t n)
{
    const double from = first - 0.5;
    const double* ends = signal.ends.begin();
    const double* levels = signal.coefficients.begin();
    const size_t begin = std::upper_bound(ends + piece, signal.ends.end(), from) - ends;
    const size_t last =
        std::lower_bound(ends + begin, signal.ends.end(), from + static_cast<double>(n)) -
        ends;
    // Held samples, on the grid of the new ones, need only be copied.
    if (last - begin + 1 == n && vectorized([=, size = static_cast<int>(n)] {
            int64_t strays = 0;
            for (int i = 0; i < size; i++) {
                out[i] = levels[begin + i];
                strays += ends[begin + i] == from + (i + 1) ? 0 : 1;
            }
            return strays == 0;
        })) {
        piece = last;
        return;
    }
    vectorized([=] {
        int64_t filled = 0;
        for (size_t k = begin; k < last; k++) {
            const auto cell = static_cast<int64_t>(ends[k] - from);
            const double level = levels[k];
            do { // whole groups, so that most pieces need no branch
                std::fill_n(out + filled, sample_slack, level);
                filled += sample_slack;
            } while (filled < cell);
            filled = cell;
        }
        std::fill(out + filled, out + n, levels[last]);
        for (size_t k = begin; k < last; k++) {
            const auto cell = static_cast<int64_t>(ends[k] - from);
            out[cell] += (levels[k] - levels[k + 1]) *
                         (ends[k] - (from + static_cast<double>(cell)));
        }
    });
    piece = last;
}

} // namespace

void sample_means(
    const piece_queue& signal, size_t& piece, double first, double* out, size_t n)
{
    if (signal.degree == 0 && tuned()) {
        sample_levels(signal, piece, first, out, n);
        return;
    }
    with_degree(signal.degree, [&](auto degree) {
        for (size_t i = 0; i < n; i++) {
            const double centre = first + static_cast<double>(i);
            out[i] = area_of_degree(signal, degree, piece, centre - 0.5, centre + 0.5);
        }
    });
}

void sample_points(
    const piece_queue& signal, size_t& piece, double first, double* out, size_t n)
{
    vectorized([&] {
        for (int i = 0; i < static_cast<int>(n);) {
            while (signal.ends[piece] <= first + i + on_the_sample) {
                piece++;
            }
            const polynomial x = signal.shape(piece);
            const double begin = signal.begin_of(piece);
            const double left = std::ceil(signal.ends[piece] - first - on_the_sample);
            const int end =
                std::max(static_cast<int>(std::min(left, static_cast<double>(n))), i + 1);
            // Horner's rule for all of the piece's samples at once.
            std::fill(out + i, out + end, x.c[x.degree]);
            for (int k = x.degree - 1; k >= 0; k--) {
                for (int j = i; j < end; j++) {
                    out[j] = out[j] * (first + j - begin) + x.c[k];
                }
            }
            i = end;
        }
    });
}

} // namespace gr::ifc::kernel
