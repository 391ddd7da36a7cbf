// SPDX-License-Identifier: GPL-3.0-or-later
#include "sampler.h"

#include <algorithm>

namespace gr::ifc::kernel {

double area_between(const piece_queue& signal, size_t& piece, double from, double to)
{
    double sum = 0;
    for (; piece < signal.size(); piece++) {
        const double begin = signal.begin_of(piece);
        const double low = std::max(from, begin);
        const double high = std::min(to, signal.ends[piece]);
        if (high > low) {
            sum += signal.degree == 0
                       ? signal.coefficients[piece] * (high - low)
                       : signal.shape(piece).shifted(low - begin).integral(high - low);
        }
        if (signal.ends[piece] > to) {
            break;
        }
    }
    return sum;
}

void sample_means(
    const piece_queue& signal, size_t& piece, double first, double* out, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        const double centre = first + static_cast<double>(i);
        out[i] = area_between(signal, piece, centre - 0.5, centre + 0.5);
    }
}

void sample_points(
    const piece_queue& signal, size_t& piece, double first, double* out, size_t n)
{
    for (size_t i = 0; i < n;) {
        while (signal.ends[piece] <= first + static_cast<double>(i)) {
            piece++;
        }
        const polynomial x = signal.shape(piece);
        const double begin = signal.begin_of(piece);
        for (; i < n && first + static_cast<double>(i) < signal.ends[piece]; i++) {
            out[i] = x(first + static_cast<double>(i) - begin);
        }
    }
}

} // namespace gr::ifc::kernel
