// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

namespace gr::ifc::kernel {

//! I and Q of a, then of b, to I and Q of a b; with \p conjugate, of a conj(b).
std::unique_ptr<operation> make_complex_product(bool conjugate);
//! I and Q to I^2 + Q^2.
std::unique_ptr<operation> make_magnitude_squared();
//! I and Q to their angle, from -pi to pi, as a steady train. \p grid is as for
//! make_steady().
std::unique_ptr<operation> make_phase(double grid = 0);

} // namespace gr::ifc::kernel
