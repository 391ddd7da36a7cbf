// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/noise_floor.h>

#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! The samples that are examined together.
constexpr size_t floor_window = 32 * noise_floor::block;
//! While all is quiet, it examines a window after this many blocks.
constexpr size_t blocks_between_windows = 7 * 32;

//! How long noise must last to be a first floor, and at most how many windows.
constexpr double first_patience = 0.1;
constexpr double most_first_windows = 32;
//! How long it must last to replace a lower floor, as after a change of gain.
constexpr double rising_patience = 2;

//! Noise within this factor of the floor's power is the same noise.
constexpr double same_noise = 2;

} // namespace

noise_floor::noise_floor(bool is_complex, double samp_rate)
    : d_complex(is_complex), d_windows_a_second(samp_rate / floor_window)
{
}

void noise_floor::forget()
{
    d_known = false;
    d_evidence = 0;
    d_window = {};
}

double noise_floor::measure(const double* i, const double* q, size_t n)
{
    const auto energy = [n](const double* x, double offset) {
        return sum_of(n, [=](size_t k) { return (x[k] - offset) * (x[k] - offset); });
    };
    const auto is_zero = [](double x) { return x == 0; };
    if (std::all_of(i, i + n, is_zero) &&
        (!d_complex || std::all_of(q, q + n, is_zero))) {
        return 0; // a pause, or a muted radio, says nothing of the noise
    }
    const double power = (energy(i, d_now.offset.real()) +
                          (d_complex ? energy(q, d_now.offset.imag()) : 0)) /
                         static_cast<double>(n);

    const bool quiet = d_known && power < 4 * d_now.power;
    d_lately += quiet ? (power - d_lately) / 8 : 0;
    if (d_known && d_lately < d_now.power / 4) { // less gain could hide a burst
        forget();
    }
    if (!quiet || d_evidence > 0 || !d_window[0].empty() ||
        ++d_blocks > blocks_between_windows) {
        d_window[0].insert(d_window[0].end(), i, i + n);
        if (d_complex) {
            d_window[1].insert(d_window[1].end(), q, q + n);
        }
    }
    if (d_window[0].size() >= floor_window) {
        d_window[1].resize(d_window[0].size());
        if (noise found; examine(found)) {
            learn(found);
        }
        d_window[0].clear();
        d_window[1].clear();
        d_blocks = 0;
    }
    return power;
}

bool noise_floor::examine(noise& found)
{
    constexpr auto size = static_cast<double>(floor_window);
    double* const i = d_window[0].data();
    double* const q = d_window[1].data();
    const auto centre = [&](double* x) {
        const double mean = sum_of(floor_window, [=](size_t k) { return x[k]; }) / size;
        std::transform(x, x + floor_window, x, [=](double v) { return v - mean; });
        return mean;
    };
    found.offset = { centre(i), centre(q) };
    const auto power_at = [=](size_t k) { return i[k] * i[k] + q[k] * q[k]; };
    double loudest = 0;
    for (size_t at = 0; at < floor_window; at += block) {
        const double energy = sum_of(block, [=](size_t k) { return power_at(at + k); });
        loudest = std::max(loudest, energy / block);
        found.power += energy / size;
    }
    if (const double rounding = 1e-20 * std::norm(found.offset);
        found.power <= rounding) {
        found.power = rounding; // a constant
        return std::isfinite(rounding);
    }
    if (!(loudest < 4 * found.power)) {
        return false;
    }

    const auto likeness = [&, i, q](size_t lag) {
        const size_t n = floor_window - lag;
        return std::complex(sum_of(n,
                                   [=](size_t k) {
                                       return i[k + lag] * i[k] + q[k + lag] * q[k];
                                   }),
                            sum_of(n,
                                   [=](size_t k) {
                                       return q[k + lag] * i[k] - i[k + lag] * q[k];
                                   })) /
               (static_cast<double>(n) * found.power);
    };
    // A carrier is still like itself much later, whatever modulates its amplitude.
    if (std::max(std::abs(likeness(199)), std::abs(likeness(256))) > 0.25) {
        return false;
    }
    found.colour = likeness(1);
    // The power of noise swings widely, and that of FM or PSK does not.
    const double swing = sum_of(floor_window,
                                [=, scale = 1 / found.power](size_t k) {
                                    return power_at(k) * scale * power_at(k) * scale;
                                }) /
                         size / (d_complex ? 2 : 3);
    if (swing > 0.85) {
        return true;
    }
    // Noise that only turns a converter's last bit swings less too, but it is white.
    double step = 1e300;
    for (size_t k = 1; k < floor_window; k++) {
        step = i[k] == i[k - 1] ? step : std::min(step, std::abs(i[k] - i[k - 1]));
    }
    return std::abs(found.colour) + std::abs(likeness(2)) < 0.4 &&
           (swing > 0.59 || step * step > found.power);
}

void noise_floor::learn(const noise& found)
{
    const auto move = [&](noise& own, double share) {
        own = { own.power + share * (found.power - own.power),
                own.offset + share * (found.offset - own.offset),
                own.colour + share * (found.colour - own.colour) };
    };
    if (d_known && found.power <= same_noise * d_now.power) {
        // An offset that has jumped by itself may be a carrier at 0 Hz.
        if (std::norm(found.offset - d_now.offset) <= d_now.power) {
            move(d_now, 0.25);
        }
        d_evidence = 0;
        return;
    }
    // More gain keeps the shape of the noise's spectrum, and a signal does not.
    if (d_known && std::abs(found.colour - d_now.colour) > 0.3) {
        return;
    }
    if (found.power > same_noise * d_candidate.power ||
        d_candidate.power > same_noise * found.power) {
        d_evidence = 0;
    }
    move(d_candidate, 1 / ++d_evidence);
    if (d_evidence >=
        (d_known ? rising_patience * d_windows_a_second
                 : std::min(first_patience * d_windows_a_second, most_first_windows))) {
        d_now = d_candidate;
        d_lately = d_now.power;
        d_known = true;
        d_evidence = 0;
    }
}

} // namespace gr::ifc::kernel
