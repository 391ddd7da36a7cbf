// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/params.h>
#include <gnuradio/ifc/kernel/rate_control.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {
constexpr double update_seconds = 0.01;
constexpr double memory_seconds = 0.2;
constexpr double memory_pulses = 100;
//! The smallest relative change that is announced.
constexpr double smallest_step = 0.01;
//! The default floor lets a level this low, 60 dB below full scale, make the target.
constexpr double faintest_level = 1e-3;
} // namespace

rate_control::rate_control(double samp_rate,
                           double threshold,
                           double target,
                           std::optional<double> floor)
    : d_floor(floor)
{
    restart(samp_rate);
    set_threshold(threshold);
    set_target(target);
    if (floor) {
        require_positive("min_threshold", *floor);
    }
}

void rate_control::set_threshold(double threshold)
{
    d_set = d_ideal = d_threshold = require_positive("threshold", threshold);
    restart(d_samp_rate);
}

void rate_control::set_target(double target)
{
    d_target = require_non_negative("target_rate", target);
}

void rate_control::restart(double samp_rate)
{
    d_samp_rate = require_positive("samp_rate", samp_rate);
    d_window = std::llround(std::clamp(update_seconds * samp_rate, 1.0, 0x1p40));
    d_samples = 0;
    d_pulses = 0;
}

void rate_control::count(int64_t samples, double pulses)
{
    if (d_target == 0) {
        return;
    }
    d_samples += samples;
    d_pulses += pulses;
    if (room() <= 0) {
        update();
        restart(d_samp_rate);
    }
}

void rate_control::update()
{
    // Time is counted in pulses at the target rate, so that no target is divided by.
    const double memory = std::max(memory_seconds * d_target, memory_pulses);
    const double age =
        std::max(d_target / memory * static_cast<double>(d_samples) / d_samp_rate, 1e-30);
    const double weight = -std::expm1(-age);
    const double floor =
        d_floor.value_or(std::min(d_set / 10, faintest_level / d_target));
    d_ideal = (1 - weight) * d_ideal + weight / age * (d_pulses / memory) * d_threshold;
    d_ideal = std::max(d_ideal, floor);
    if (d_ideal == floor || std::abs(d_ideal / d_threshold - 1) >= smallest_step) {
        d_threshold = d_ideal;
    }
}

} // namespace gr::ifc::kernel
