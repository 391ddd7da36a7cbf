// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/ifc/kernel/polynomial.h>

namespace gr::ifc::kernel {

//! Call part(its end, its sign) for each part of the piece \p x that has one sign.
template <class Part>
void cut_at_zeros(
    const polynomial& x, double begin, double end, const context& where, Part part)
{
    std::array<double, max_degree> zeros{};
    const int count = x.crossings(0, end - begin, zeros.data());
    double now = begin;
    for (int i = 0; i <= count; i++) {
        const double cut = i < count ? std::min(begin + where.snap(zeros[i]), end) : end;
        if (cut > now) {
            part(cut, x.shifted(now - begin).integral(cut - now) < 0 ? -1.0 : 1.0);
            now = cut;
        }
    }
}

} // namespace gr::ifc::kernel
