// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <stdexcept>
#include <type_traits>

namespace gr::ifc::kernel {

//! The highest degree that a piece of signal may have.
inline constexpr int max_degree = 11;

//! The integral of w^k exp(-z (1 - w)) over [0, 1], for z up to k + 1.
double leak_moment(int k, double z);

//! What an input of 1 adds in \p time to an integrator with this \p leak.
inline double leaky_gain(double leak, double time)
{
    return leak == 0 ? time : -std::expm1(-leak * time) / leak;
}

//! x(u) = c[0] + c[1] u + ... + c[degree] u^degree
struct polynomial {
    int degree;
    std::array<double, max_degree + 1> c; //!< 0 beyond the degree

    polynomial() : polynomial(0) {}
    explicit polynomial(int highest) : degree(highest)
    {
        // GCC would clear an initialiser with rep stos, which costs more than a piece.
#pragma GCC unroll 12
        for (double& coefficient : c) {
            coefficient = 0;
        }
    }
    polynomial(int highest, std::initializer_list<double> first) : polynomial(highest)
    {
        std::copy(first.begin(), first.end(), c.begin());
    }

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

inline polynomial polynomial::shifted(double by) const
{
    polynomial x = *this;
    for (int i = 0; i < degree; i++) {
        for (int k = degree - 1; k >= i; k--) {
            x.c[k] += by * x.c[k + 1];
        }
    }
    return x;
}

inline double polynomial::swing(double length) const
{
    double sum = 0;
    for (int k = degree; k >= 1; k--) {
        sum = (sum + std::abs(c[k])) * length;
    }
    return sum;
}

inline double polynomial::integral(double u) const
{
    double sum = 0;
    for (int k = degree; k >= 0; k--) {
        sum = (sum + c[k] * (1.0 / (k + 1))) * u;
    }
    return sum;
}

inline double polynomial::integrate(double v, double leak, double u) const
{
    if (leak == 0) {
        return v + integral(u);
    }
    // With m[k] = leak_moment(k, z), the recurrence
    // z m[k] = 1 - k m[k - 1] is stable downwards for small z, and upwards for large.
    const double z = leak * u;
    double sum = 0;
    if (z > degree + 1) {
        const double decay = std::exp(-z);
        double m = (1 - decay) / z;
        double power = u;
        for (int k = 0; k <= degree; k++, power *= u) {
            sum += c[k] * m * power;
            m = (1 - (k + 1) * m) / z;
        }
        return v * decay + sum;
    }
    double m = leak_moment(degree, z);
    for (int k = degree; k >= 1; k--) {
        sum = (sum + c[k] * m) * u;
        m = (1 - z * m) * (1.0 / k);
    }
    return v * (1 - z * m) + (sum + c[0] * m) * u;
}

inline polynomial operator*(const polynomial& a, const polynomial& b)
{
    if (a.degree + b.degree > max_degree) {
        throw std::logic_error("a product of pieces exceeds max_degree");
    }
    polynomial product{ a.degree + b.degree };
    for (int i = 0; i <= a.degree; i++) {
        for (int k = 0; k <= b.degree; k++) {
            product.c[i + k] += a.c[i] * b.c[k];
        }
    }
    return product;
}

/*!
 * Call work(degree), with the usual degrees as constants: straight lines, smooth pieces
 * and their products. Each gets a copy of the code with its loops unrolled.
 */
template <class Work>
[[gnu::flatten]] void with_degree(int degree, Work work)
{
    switch (degree) {
    case 1:
        return work(std::integral_constant<int, 1>());
    case 3:
        return work(std::integral_constant<int, 3>());
    case 6:
        return work(std::integral_constant<int, 6>());
    default:
        return work(degree);
    }
}

} // namespace gr::ifc::kernel
