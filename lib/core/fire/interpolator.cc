// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/interpolator.h>

#include "model/vectorized.h"

#include <numeric>
#include <vector>

namespace gr::ifc::kernel {

namespace {

constexpr size_t sinc_taps = 2 * interpolator::reach;
constexpr int sinc_degree = interpolator::degree;
//! Of the window. The error is about exp(-this), up to 0.44 cycles a sample.
constexpr double sinc_steepness = 16;

//! For each sample around a period, what it adds to that period's polynomial about its
//! middle. The samples after the middle mirror those before.
using sinc_table = std::array<decltype(polynomial::c), sinc_taps>;

//! The weights of the samples for the time \p u into the period. They add up to 1.
std::array<double, sinc_taps> sinc_weights(double u)
{
    std::array<double, sinc_taps> weights{};
    for (size_t j = 0; j < sinc_taps; j++) {
        const double t = u + (interpolator::reach - 1) - static_cast<double>(j);
        const double x = t / interpolator::reach;
        weights[j] = t == std::round(t)
                         ? (t == 0 ? 1 : 0)
                         : std::sin(M_PI * t) / (M_PI * t) *
                               std::exp(sinc_steepness * (std::sqrt(1 - x * x) - 1));
    }
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) {
        weight /= sum;
    }
    return weights;
}

//! Lagrange's polynomials through Chebyshev's points, which include both samples.
sinc_table make_sinc_table()
{
    const auto node = [](int k) { return (1 - std::cos(M_PI * k / sinc_degree)) / 2; };
    sinc_table table{};
    for (int k = 0; k <= sinc_degree; k++) {
        polynomial share{ 0, { 1 } };
        for (int other = 0; other <= sinc_degree; other++) {
            if (other != k) {
                const double slope = 1 / (node(k) - node(other));
                share = share * polynomial{ 1, { (0.5 - node(other)) * slope, slope } };
            }
        }
        const std::array<double, sinc_taps> weights = sinc_weights(node(k));
        for (size_t j = 0; j < sinc_taps; j++) {
            for (int p = 0; p <= sinc_degree; p++) {
                table[j][p] += weights[j] * share.c[p];
            }
        }
    }
    return table;
}

} // namespace

void interpolator::take(const double* samples, size_t n)
{
    if (d_finished) {
        *this = {};
    }
    d_samples.append(samples, n);
    if (!d_led_in && d_samples.size() > reach) {
        lead_in();
    }
}

void interpolator::lead_in()
{
    const std::vector<double> first(d_samples.begin(), d_samples.end());
    d_samples.truncate(0);
    for (size_t k = reach - 1; k > 0; k--) {
        d_samples.push(2 * first[0] - first[std::min(k, first.size() - 1)]);
    }
    d_samples.append(first.data(), first.size());
    d_led_in = true;
}

void interpolator::finish()
{
    if (d_finished || d_samples.empty()) {
        return;
    }
    if (!d_led_in) {
        lead_in();
    }
    const size_t last = d_samples.size() - 1;
    for (size_t k = 1; k <= reach; k++) {
        d_samples.push(2 * d_samples[last] - d_samples[last - std::min(k, last)]);
    }
    d_finished = true;
}

size_t interpolator::ready() const
{
    return d_led_in ? d_samples.size() + 1 - sinc_taps : 0;
}

polynomial interpolator::next()
{
    polynomial x{ degree };
    next(x.c.data(), 1);
    return x;
}

void interpolator::next(double* coefficients, size_t n)
{
    static const sinc_table table = make_sinc_table();
    vectorized([coefficients, n, samples = d_samples.begin()] {
        const auto group = [=](size_t first, auto width) {
            const double* x = samples + first;
            std::array<std::array<double, width>, degree + 1> c{};
            // Taken about the period's first sample, so that a level comes out exact.
            for (size_t j = 0; j < reach; j++) {
#pragma omp simd
                for (size_t i = 0; i < width; i++) {
                    const double early = x[i + j];
                    const double late = x[i + sinc_taps - 1 - j];
                    const double even = (early + late) - 2 * x[i + reach - 1];
                    unrolled<degree + 1>([&](auto p) {
                        c[p][i] += table[j][p] * (p % 2 == 0 ? even : early - late);
                    });
                }
            }
            for (size_t i = 0; i < width; i++) { // from the middle to the beginning
                unrolled<degree>([&](auto row) {
                    unrolled<degree - row>(
                        [&](auto k) { c[degree - 1 - k][i] -= 0.5 * c[degree - k][i]; });
                });
                c[0][i] = x[i + reach - 1];
            }
            for (size_t i = 0; i < width; i++) {
                unrolled<degree + 1>([&](auto p) {
                    coefficients[(first + i) * (degree + 1) + p] = c[p][i];
                });
            }
        };
        size_t i = 0;
        for (; i + 4 <= n; i += 4) {
            group(i, std::integral_constant<size_t, 4>());
        }
        for (; i < n; i++) {
            group(i, std::integral_constant<size_t, 1>());
        }
    });
    d_samples.drop(n);
}

} // namespace gr::ifc::kernel
