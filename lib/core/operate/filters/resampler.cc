// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/filters.h>

#include "model/vectorized.h"
#include "sampled_filter.h"

#include <cmath>
#include <numeric>

namespace gr::ifc::kernel {

namespace {

//! The modified Bessel function of order 0. libc++ has none.
double bessel_i0(double x)
{
    double sum = 1;
    for (double term = 1, k = 1; term > 1e-18 * sum; k++) {
        term *= x * x / (4 * k * k);
        sum += term;
    }
    return sum;
}

//! A low-pass with a Kaiser window, of the size and shape that the stock resampler uses.
std::vector<double> resampler_taps(const rate_ratio& ratio, double fractional_bw)
{
    constexpr double beta = 7;
    constexpr double decibels = beta / 0.1102 + 8.7;
    const auto up = static_cast<double>(ratio.up());
    const double band =
        std::min(ratio.scaled(1), 1.0) / up; // the lower rate, in cycles a tap
    const double transition = band * (0.5 - fractional_bw);
    const double length = decibels / (22 * transition);
    if (length > longest_fir_memory) {
        throw std::invalid_argument("this ratio and fractional_bw need " +
                                    show(std::floor(length)) +
                                    " taps; lower fractional_bw, or resample in stages");
    }
    const int half = static_cast<int>(length) / 2;
    const double omega = 2 * M_PI * (band / 2 - transition / 2);
    std::vector<double> taps;
    for (int k = -half; k <= half; k++) {
        const double place = static_cast<double>(k) / half;
        taps.push_back((k == 0 ? omega : std::sin(k * omega) / k) *
                       bessel_i0(beta * std::sqrt(1 - place * place)));
    }
    const double gain = up / std::accumulate(taps.begin(), taps.end(), 0.0);
    for (double& tap : taps) {
        tap *= gain;
    }
    return taps;
}

//! A polyphase filter: each result meets only one tap in `up`.
class resampler final : public sampled_filter
{
public:
    //! \p taps are for `up` times the input's rate.
    resampler(const rate_ratio& ratio, const std::vector<double>& taps)
        : sampled_filter(1, ratio)
    {
        const auto up = static_cast<size_t>(ratio.up());
        d_width = in_whole_lanes((taps.size() + up - 1) / up);
        d_phases.resize(up * d_width);
        for (size_t k = 0; k < taps.size(); k++) {
            d_phases[k % up * d_width + d_width - 1 - k / up] = taps[k];
        }
    }

    void adopt(const operation& fresh) override
    {
        const auto& other = dynamic_cast<const resampler&>(fresh);
        d_width = other.d_width;
        d_phases = other.d_phases;
        redesign();
    }

private:
    size_t design(double /*samp_rate*/, int64_t /*item*/) override { return d_width; }

    void compute(const windows& oldest, size_t n, const results& out) override
    {
        vectorized([phases = d_phases.data(),
                    width = d_width,
                    up = d_ratio.up(),
                    down = d_ratio.down(),
                    first = next_result(),
                    x = oldest[0],
                    y = out[0],
                    n] {
            const double* means = x;
            int64_t phase = first % up * down % up;
            for (size_t i = 0; i < n; i++) {
                const double* taps = phases + phase * width;
                std::array<double, lanes> sums{};
                for (size_t at = 0; at < width; at += lanes) {
#pragma omp simd
                    for (size_t k = 0; k < lanes; k++) {
                        sums[k] += taps[at + k] * means[at + k];
                    }
                }
                y[i] = sum_of(sums);
                means += i + 1 < n ? (phase + down) / up : 0;
                phase = (phase + down) % up;
            }
        });
    }

    size_t d_width = 0;
    std::vector<double> d_phases; //!< a row for each, for the oldest mean first
};

} // namespace

std::unique_ptr<operation> make_resampler(int interpolation,
                                          int decimation,
                                          std::vector<double> taps,
                                          double fractional_bw)
{
    const rate_ratio ratio(interpolation, decimation);
    if (!(fractional_bw > 0 && fractional_bw < 0.5)) {
        throw std::invalid_argument("fractional_bw must be above 0 and below 0.5, not " +
                                    show(fractional_bw));
    }
    if (taps.empty()) {
        return std::make_unique<resampler>(ratio, resampler_taps(ratio, fractional_bw));
    }
    require_numbers("taps", taps);
    // With a factor common to both numbers, only one tap in so many ever meets a sample.
    const auto common = static_cast<size_t>(interpolation / ratio.up());
    for (size_t k = 0; k * common < taps.size(); k++) {
        taps[k] = taps[k * common];
    }
    taps.resize((taps.size() + common - 1) / common);
    return std::make_unique<resampler>(ratio, taps);
}

} // namespace gr::ifc::kernel
