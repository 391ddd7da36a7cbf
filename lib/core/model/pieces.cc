// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/pieces.h>

#include "vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

double piece_queue::zero_until(size_t first) const
{
    const size_t stride = degree + 1;
    const double* other = std::find_if(coefficients.begin() + first * stride,
                                       coefficients.end(),
                                       [](double c) { return c != 0; });
    return begin_of((other - coefficients.begin()) / stride);
}

double piece_queue::area_bound(double until) const
{
    if (empty() || until <= start) {
        return 0;
    }
    const size_t last =
        std::lower_bound(ends.begin(), ends.end() - 1, until) - ends.begin();
    const auto bound = [this](size_t i, double length, auto known_degree) {
        const polynomial x = shape(i, known_degree);
        return (std::abs(x.c[0]) + x.swing(length)) * length;
    };
    double area = bound(last, std::min(ends[last], until) - begin_of(last), degree);
    if (last > 0) {
        area += bound(0, ends[0] - start, degree);
    }
    if (degree > 0) {
        with_degree(degree, [&](auto known_degree) {
            for (size_t i = 1; i < last; i++) {
                area += bound(i, ends[i] - ends[i - 1], known_degree);
            }
        });
        return area;
    }
    const double* times = ends.begin();
    const double* levels = coefficients.begin();
    return area + sum_of(last > 0 ? last - 1 : 0, [=](size_t i) {
               return std::abs(levels[i + 1]) * (times[i + 1] - times[i]);
           });
}

void piece_queue::push_level(double end, double level, double grain)
{
    const polynomial x{ 0, { level } };
    while (horizon() < end) {
        const double cut =
            std::isfinite(grain) ? (std::floor(horizon() / grain) + 1) * grain : end;
        push(std::min(cut, end), x);
    }
}

void piece_queue::drop(size_t n)
{
    start = begin_of(n);
    ends.drop(n);
    coefficients.drop(n * (degree + 1));
}

void piece_queue::drop_before(double time)
{
    drop(std::upper_bound(ends.begin(), ends.end(), time) - ends.begin());
    if (time > start && !empty()) {
        const polynomial rest = shape(0).shifted(time - start);
        std::copy_n(rest.c.begin(), degree + 1, coefficients.begin());
        start = time;
    }
}

void piece_queue::shift(double items)
{
    start -= items;
    for (double& end : ends) {
        end -= items;
    }
}

} // namespace gr::ifc::kernel
