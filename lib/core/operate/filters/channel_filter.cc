// SPDX-License-Identifier: GPL-3.0-or-later
// The taps are turned into a band-pass around the channel, and only the results that are
// kept are turned down to 0 Hz. So nothing but the reading is done at the input's rate.
#include <gnuradio/ifc/kernel/filters.h>

#include "model/vectorized.h"
#include "sampled_filter.h"

#include <cmath>
#include <complex>

namespace gr::ifc::kernel {

namespace {

class channel_filter final : public sampled_filter
{
public:
    channel_filter(const complex_list& taps,
                   std::shared_ptr<const setting> frequency,
                   int decimation)
        : sampled_filter(2, { 1, decimation }),
          d_taps(taps),
          d_frequency(std::move(frequency))
    {
    }

    void adopt(const operation& fresh) override
    {
        const auto& other = dynamic_cast<const channel_filter&>(fresh);
        d_taps = other.d_taps;
        d_frequency = other.d_frequency;
        redesign();
    }

private:
    //! The oscillator is worked out afresh after this many results.
    static constexpr int longest_run = 256;

    static std::complex<double> turned(double turns)
    {
        return std::polar(1.0, 2 * M_PI * std::remainder(turns, 1.0));
    }

    size_t design(double samp_rate, int64_t item) override
    {
        const bool first = d_rate == 0;
        d_rate = samp_rate;
        tune(d_frequency->get());
        if (first) {
            d_turns = d_stride * static_cast<double>(d_ratio.ceil(item));
        }
        return d_real.size();
    }

    void tune(double frequency)
    {
        end_run();
        if (std::abs(frequency) > d_rate / 2) {
            d_where.report(severity::warning,
                           "frequency",
                           "frequency " + show(frequency) +
                               " Hz lies outside the input's band of +-" +
                               show(d_rate / 2) +
                               " Hz, so it selects an alias; give the channel's distance "
                               "from the centre of the band");
        }
        d_tuned = frequency;
        const double turns = frequency / d_rate; // in a period
        const size_t span = in_whole_lanes(d_taps.size());
        const double middle = static_cast<double>(d_taps.size() - 1) / 2;
        d_real.assign(span, 0);
        d_imaginary.assign(span, 0);
        for (size_t k = 0; k < d_taps.size(); k++) {
            const auto tap =
                d_taps[k] * turned(turns * (static_cast<double>(k) - middle));
            d_real[span - 1 - k] = tap.real();
            d_imaginary[span - 1 - k] = tap.imag();
        }
        d_stride = std::remainder(turns * static_cast<double>(d_ratio.down()), 1.0);
        d_step = turned(-d_stride);
    }

    void end_run()
    {
        d_turns = std::remainder(
            d_turns + d_stride * static_cast<double>(d_run + d_passed), 1.0);
        d_run = d_passed = 0;
    }

    void passed_over(int64_t count) override { d_passed += count; }

    void compute(const windows& oldest, size_t n, const results& out) override
    {
        if (const double frequency = d_frequency->get(); frequency != d_tuned) {
            tune(frequency);
        } else if (d_passed > 0) {
            end_run();
        }
        pass_band(oldest, n, out);
        for (size_t i = 0; i < n; i++) {
            d_phasor = d_run == 0 ? turned(-d_turns) : d_phasor * d_step;
            const auto z = std::complex(out[0][i], out[1][i]) * d_phasor;
            out[0][i] = z.real();
            out[1][i] = z.imag();
            if (++d_run == longest_run) {
                end_run();
            }
        }
    }

    void pass_band(const windows& oldest, size_t n, const results& out) const
    {
        vectorized([a = d_real.data(),
                    b = d_imaginary.data(),
                    span = d_real.size(),
                    step = static_cast<size_t>(d_ratio.down()),
                    oldest,
                    out,
                    n] {
            // Two results share each load of the taps.
            for (size_t i = 0; i < n; i += 2) {
                const std::array<size_t, 2> pair{ i, std::min(i + 1, n - 1) };
                std::array<std::array<double, lanes>, 2> real{};
                std::array<std::array<double, lanes>, 2> imaginary{};
                for (size_t at = 0; at < span; at += lanes) {
                    unrolled<2>([&](auto j) {
                        const double* x = oldest[0] + pair[j] * step + at;
                        const double* y = oldest[1] + pair[j] * step + at;
#pragma omp simd
                        for (size_t k = 0; k < lanes; k++) {
                            real[j][k] += a[at + k] * x[k] - b[at + k] * y[k];
                            imaginary[j][k] += a[at + k] * y[k] + b[at + k] * x[k];
                        }
                    });
                }
                unrolled<2>([&](auto j) {
                    out[0][pair[j]] = sum_of(real[j]);
                    out[1][pair[j]] = sum_of(imaginary[j]);
                });
            }
        });
    }

    complex_list d_taps;
    std::shared_ptr<const setting> d_frequency;
    double d_rate = 0;
    double d_tuned = 0;
    std::vector<double> d_real; //!< of the band-pass, for the oldest mean first
    std::vector<double> d_imaginary;

    double d_turns = 0;  //!< the oscillator's phase when this run began
    double d_stride = 0; //!< its turns from one result to the next
    int64_t d_run = 0;
    int64_t d_passed = 0; //!< results in a pause since then
    std::complex<double> d_phasor = 1;
    std::complex<double> d_step = 1;
};

} // namespace

std::unique_ptr<operation> make_channel_filter(const complex_list& taps,
                                               std::shared_ptr<const setting> frequency,
                                               int decimation)
{
    std::vector<double> parts;
    for (const std::complex<double>& tap : taps) {
        parts.push_back(std::isfinite(tap.imag()) ? tap.real() : tap.imag());
    }
    require_numbers("taps", parts);
    return std::make_unique<channel_filter>(taps, std::move(frequency), decimation);
}

} // namespace gr::ifc::kernel
