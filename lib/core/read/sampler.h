// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pieces.h>

namespace gr::ifc::kernel {

//! What begins this little after a sample begins on it. A time that has been in seconds
//! may come back a rounding error later, and must not cost that sample its signal.
inline constexpr double on_the_sample = 0x1p-20;

//! The output of a sampler needs room for this many more values than it returns.
inline constexpr int sample_slack = 16;

// Each function starts looking at the piece numbered \p piece, and leaves there the first
// one that a later time can need.

//! The integral of \p signal from \p from to \p to.
double area_between(const piece_queue& signal, size_t& piece, double from, double to);

//! The means of \p signal over \p n periods, the first centred on \p first.
void sample_means(
    const piece_queue& signal, size_t& piece, double first, double* out, size_t n);

//! The values of \p signal at \p n times one period apart, from \p first.
void sample_points(
    const piece_queue& signal, size_t& piece, double first, double* out, size_t n);

} // namespace gr::ifc::kernel
