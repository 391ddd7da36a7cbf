// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/threshold_watch.h>

#include "model/vectorized.h"

#include <cmath>

namespace gr::ifc::kernel {

namespace {

constexpr double poorest_snr = 10; //!< dB

//! In dB. Where held samples have a pulse each or more, half of the error or more is
//! detail within their cells, which a reconstructor averages away.
constexpr double averaging_gain = 3;

//! A stream is judged after this many seconds, and no sooner than this many samples.
constexpr double watched_seconds = 5;
constexpr double fewest_watched = 1 << 16;

//! This many pulses at a fair SNR end the watch early.
constexpr double convincing_pulses = 1 << 20;

//! While the pulses keep this share of the energy, one stretch in so many is judged.
constexpr double good_share = 0.95;
constexpr size_t sampled_stretches = 13;

//! A stretch with this many times the mean power is a burst.
constexpr double burst_power = 4;

} // namespace

double threshold_watch::tally::snr() const
{
    return energy > kept ? 10 * std::log10(energy / (energy - kept)) : infinity;
}

void threshold_watch::before(const firer& f)
{
    d_from = f.now();
    d_size = f.train().size();
    d_open = std::max(d_from - f.last(), 0.0);
}

bool threshold_watch::attends(const firer& f)
{
    const bool good =
        d_all.length >= fewest_watched / 4 && d_all.kept > good_share * d_all.energy;
    d_weight = good ? sampled_stretches : 1;
    if (!watches(f) || (good && ++d_turn % sampled_stretches != 0)) {
        return false;
    }
    before(f);
    return true;
}

void threshold_watch::after(const firer& f,
                            size_t count,
                            double energy,
                            const context& where)
{
    const pulse_queue& train = f.train();
    if (!train.saturations.empty()) { // its threshold is too fine, and it has said so
        dismiss();
        return;
    }
    const size_t n = train.size() - d_size;
    const double* times = train.times.begin() + d_size;
    const int8_t* polarities = train.polarities.begin() + d_size;
    if (f.params().model == models::delta) {
        // Its level is off by up to a threshold, whatever the pulses.
        const double step = f.params().threshold;
        d_stretch.kept +=
            d_weight * std::max(energy - step * step / 3 * (f.now() - d_from), 0.0);
    } else if (n > 0) {
        // Pulses that a clock gives one time count for much: the threshold is not to
        // blame.
        const train_params model = f.params().in_periods();
        const auto held = [refractory = model.refractory,
                           leak = model.leak,
                           up = model.threshold_for(1),
                           down = -model.threshold_for(-1),
                           up_bias = model.bias_for(1),
                           down_bias = model.bias_for(-1)](double length, double sign) {
            const double live = larger(length - refractory, 1e-9 * length + 1e-100);
            const double level =
                (sign < 0 ? down : up) * larger(1 / live + leak / 2, leak) -
                (sign < 0 ? down_bias : up_bias);
            return level * level * larger(length, live);
        };
        const auto later = [&](auto sign_of) {
            return sum_of(n - 1, [=](size_t i) {
                return held(times[i + 1] - times[i], sign_of(i + 1));
            });
        };
        // Polarities make poor vector code, and most converters treat both alike.
        const bool alike = model.bias == 0 && model.threshold_for(-1) == model.threshold;
        d_stretch.kept +=
            d_weight * (held(d_open + times[0] - d_from, polarities[0]) +
                        (alike ? later([](size_t /*i*/) { return 1; })
                               : later([=](size_t i) { return polarities[i]; })));
    }
    d_pulses += d_weight * static_cast<double>(n);
    d_stretch.length += d_weight * (f.now() - d_from);
    d_stretch.energy += d_weight * energy;
    d_count += count;
    if (d_count < stretch) {
        return;
    }
    close_stretch();
    if ((d_pulses >= convincing_pulses && d_all.snr() >= poorest_snr) ||
        (where.streaming && !d_patient &&
         d_all.length >=
             std::max(watched_seconds * f.params().samp_rate, fewest_watched) &&
         d_all.energy > 0)) {
        judge(f, where);
    }
}

void threshold_watch::close_stretch()
{
    d_all = { d_all.length + d_stretch.length,
              d_all.energy + d_stretch.energy,
              d_all.kept + d_stretch.kept };
    d_loudest = d_stretch.power() > d_loudest.power() ? d_stretch : d_loudest;
    d_stretch = {};
    d_count = 0;
}

void threshold_watch::judge(const firer& f, const context& where)
{
    if (!watches(f)) {
        return;
    }
    d_judged = true;
    close_stretch();
    const bool bursts = d_loudest.power() > burst_power * d_all.power();
    const double cell = f.params().grid_in_periods();
    const double gain = cell > 0 && d_pulses * cell >= d_all.length ? averaging_gain : 0;
    const double snr = d_all.snr() + gain;
    if (snr >= poorest_snr || (bursts && d_loudest.snr() + gain >= poorest_snr)) {
        return;
    }
    where.report(severity::warning,
                 "coarse",
                 "threshold " + show(f.params().threshold) +
                     " is far too coarse for this signal: its " + show(d_pulses) +
                     " pulses give about " + show(std::floor(snr)) +
                     " dB of SNR. Give a lower threshold, or encode with none, which "
                     "makes steady trains that keep every sample");
}

} // namespace gr::ifc::kernel
