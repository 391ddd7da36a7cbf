// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>

namespace gr::ifc::kernel {

//! The highest degree that a piece of signal may have.
inline constexpr int max_degree = 11;

//! x(u) = c[0] + c[1] u + ... + c[degree] u^degree
struct polynomial {
    int degree = 0;
    std::array<double, max_degree + 1> c{};

    double operator()(double u) const
    {
        double x = c[degree];
        for (int k = degree - 1; k >= 0; k--) {
            x = x * u + c[k];
        }
        return x;
    }

    //! x(u + by)
    polynomial shifted(double by) const;
    polynomial derivative() const;
    //! An upper bound on |x(u) - x(0)| for u in [0, length].
    double swing(double length) const;

    //! The integral of x over [0, u].
    double integral(double u) const;
    //! v(u), where v' = x - leak v and v(0) = \p v.
    double integrate(double v, double leak, double u) const;

    //! Write the places in (0, length) where x crosses \p level, in order; return their
    //! count.
    int crossings(double level, double length, double* places) const;
};

polynomial operator*(const polynomial& a, const polynomial& b);

} // namespace gr::ifc::kernel
