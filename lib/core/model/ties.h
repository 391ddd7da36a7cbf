// SPDX-License-Identifier: GPL-3.0-or-later
// A clock puts pulses on the very edges of cells, and makes intervals that are just as
// long as a limit. Streams and arrays round times differently, so rounding must not
// decide such a tie.
#pragma once

namespace gr::ifc::kernel {

//! Lengths that differ by less than this share are equal.
inline constexpr double tie_share = 1e-7;

//! The longest length that is still equal to \p limit.
inline double with_ties(double limit) { return limit * (1 + tie_share); }

//! Whether \p length is more than \p limit, and not just by rounding.
inline bool exceeds(double length, double limit) { return length > with_ties(limit); }

} // namespace gr::ifc::kernel
