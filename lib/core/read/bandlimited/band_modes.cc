// SPDX-License-Identifier: GPL-3.0-or-later
#include "band_modes.h"
#include "model/vectorized.h"
#include "spline_fit.h"

#include <array>
#include <cmath>
#include <complex>

namespace gr::ifc::kernel {

namespace {

// Above the band the modes must cancel to the last bit of a double.
using precise = std::complex<long double>;

//! The edge of the filter's pass band, as a share of that of its stop band.
constexpr long double selectivity = 0.96L;
//! asinh(1 / epsilon), for a ripple of 3 dB. The shape within the band hardly matters.
constexpr long double ripple = 0.9L;
constexpr long double band_edge = 2 * M_PI / spline_fit::knots_per_cycle;

//! Jacobi's cd at \p u quarter periods, by Landen's transformation.
precise jacobi_cd(precise u, long double modulus)
{
    if (modulus < 1e-20L) {
        return std::cos(u * static_cast<long double>(M_PI_2));
    }
    const long double root = modulus / (1 + std::sqrt(1 - modulus * modulus));
    const long double lower = root * root;
    const precise w = jacobi_cd(u, lower);
    return (1 + lower) * w / (1.0L + lower * w * w);
}

//! The residues of the filter's power spectrum at its \p poles, for a power of 1.
std::vector<precise> mode_weights(const std::vector<precise>& poles,
                                  const std::vector<long double>& zeros)
{
    std::vector<precise> weights;
    long double power = 0;
    for (const precise& s : poles) {
        precise weight = 1;
        for (size_t k = 0; k < poles.size(); k++) {
            const precise p = poles[k];
            const precise top = s * s + zeros[k] * zeros[k];
            weight *= top * top / ((p == s ? 1 : s - p) * (s + p)) /
                      ((s - std::conj(p)) * (s + std::conj(p)));
        }
        weights.push_back(weight);
        power += weight.real();
    }
    for (precise& weight : weights) {
        weight /= power;
    }
    return weights;
}

//! A complex number for each of a group of modes, laid out for vector code.
struct mode_group {
    static constexpr size_t size = 8;
    std::array<double, size> re;
    std::array<double, size> im;

    static mode_group at(const double* row, size_t count)
    {
        mode_group x; // NOLINT: filled before it is read
        std::copy_n(row, size, x.re.begin());
        std::copy_n(row + count, size, x.im.begin());
        return x;
    }

    //! gain times this, plus offset.
    mode_group scaled(double gain, double offset) const
    {
        mode_group x; // NOLINT: filled before it is read
#pragma omp simd
        for (size_t k = 0; k < size; k++) {
            x.re[k] = gain * re[k] + offset;
            x.im[k] = gain * im[k];
        }
        return x;
    }

    mode_group inverse() const
    {
        mode_group x; // NOLINT: filled before it is read
#pragma omp simd
        for (size_t k = 0; k < size; k++) {
            const double scale = 1 / (re[k] * re[k] + im[k] * im[k]);
            x.re[k] = scale * re[k];
            x.im[k] = -scale * im[k];
        }
        return x;
    }

    mode_group operator*(const mode_group& other) const
    {
        mode_group x; // NOLINT: filled before it is read
#pragma omp simd
        for (size_t k = 0; k < size; k++) {
            x.re[k] = re[k] * other.re[k] - im[k] * other.im[k];
            x.im[k] = re[k] * other.im[k] + im[k] * other.re[k];
        }
        return x;
    }
};

//! (exp(z) - 1) / z for z up to \p bound in size: a series for a small part, doubled.
mode_group mean_exp(mode_group z, double bound)
{
    int doublings = 0;
    for (; bound > 0.7; bound /= 2, doublings++) {
        z = z.scaled(0.5, 0);
    }
    mode_group mean = z.scaled(1.0 / 16, 1);
    unrolled<14>([&](auto k) { mean = (z * mean).scaled(1.0 / (15 - k), 1); });
    for (; doublings > 0; doublings--) {
        mean = mean * (z * mean).scaled(0.5, 1);
        z = z.scaled(2, 0);
    }
    return mean;
}

mode_group exp_from(const mode_group& z, const mode_group& mean)
{
    return (z * mean).scaled(1, 1);
}

} // namespace

band_modes::band_modes(size_t order) : d_count(order / 2), d_poles(order)
{
    std::vector<precise> poles;
    std::vector<long double> zeros;
    const auto n = static_cast<long double>(order);
    for (size_t k = 0; k < d_count; k++) {
        const long double u = (2 * static_cast<long double>(k) + 1) / n;
        const precise place = jacobi_cd({ u, -ripple / M_PI_2 / n }, selectivity);
        d_poles[k] = static_cast<double>(-band_edge * place.imag());
        d_poles[d_count + k] = static_cast<double>(band_edge * place.real());
        poles.emplace_back(d_poles[k], d_poles[d_count + k]);
        zeros.push_back(band_edge / selectivity / jacobi_cd(u, selectivity).real());
    }
    const std::vector<precise> weights = mode_weights(poles, zeros);

    for (std::vector<double>* table : { &d_forward, &d_back, &d_late, &d_early }) {
        table->resize(knots * order);
    }
    for (size_t k = 0; k < d_count; k++) {
        const precise half = poles[k] / 2.0L;
        // Undoes the droop of the B-splines.
        const precise lift = std::pow(half / std::sinh(half), int{ spline_fit::order });
        const precise step = std::exp(poles[k]);
        const precise step_back = std::exp(-poles[k]);
        precise forward = 1;
        precise back = weights[k];
        for (size_t i = k; i < knots * order; i += order) {
            const auto store = [&](std::vector<double>& table, precise value) {
                table[i] = static_cast<double>(value.real());
                table[i + d_count] = static_cast<double>(value.imag());
            };
            store(d_forward, forward);
            store(d_back, back);
            store(d_late, forward * lift);
            store(d_early, std::conj(back * lift));
            forward *= step;
            back *= step_back;
        }
    }
}

const band_modes& band_modes::serving(double length)
{
    if (length <= 4) {
        static const band_modes modes(32);
        return modes;
    }
    if (length <= 11) {
        static const band_modes modes(48);
        return modes;
    }
    if (length <= 20) {
        static const band_modes modes(64);
        return modes;
    }
    static const band_modes modes(highest_order);
    return modes;
}

void band_modes::of_mean(size_t knot,
                         double fraction,
                         double length,
                         double leak,
                         double* late,
                         double* early) const
{
    const double leaked = leak * length;
    const double gain = leaked > 0 ? 1 / leaky_gain(leaked, 1) : 1;
    const auto fastest = static_cast<double>(band_edge);
    vectorized([&] {
        for (size_t k = 0; k < d_count; k += mode_group::size) {
            const mode_group s = mode_group::at(&d_poles[k], d_count);
            const mode_group z = s.scaled(fraction, 0);
            const mode_group turn = exp_from(z, mean_exp(z, fastest));
            const mode_group span = s.scaled(-length, -leaked);
            const double bound = fastest * length + leaked;
            const mode_group behind = mean_exp(span, bound);
            const mode_group ahead = leaked > 0
                                         ? mean_exp(s.scaled(length, -leaked), bound)
                                         : behind * exp_from(span, behind).inverse();
            const size_t place = knot * order() + k;
            const mode_group u = mode_group::at(&d_forward[place], d_count) * turn *
                                 behind.scaled(gain, 0);
            const mode_group v = mode_group::at(&d_back[place], d_count) *
                                 turn.inverse() * ahead.scaled(gain, 0);
            for (size_t i = 0; i < mode_group::size; i++) {
                late[k + i] = u.re[i];
                late[d_count + k + i] = u.im[i];
                early[k + i] = v.re[i];
                early[d_count + k + i] = -v.im[i];
            }
        }
    });
}

} // namespace gr::ifc::kernel
