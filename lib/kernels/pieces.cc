// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/pieces.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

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
