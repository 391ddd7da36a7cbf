// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/flaws.h>

#include <random>
#include <stdexcept>

namespace gr::ifc::kernel {

namespace {

//! The mixing function of SplitMix64.
uint64_t scrambled(uint64_t z)
{
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

} // namespace

void flaws::validate(const train_params& params) const
{
    const auto require = [](const std::string& name, double value, double most) {
        if (require_non_negative(name, value) > most) {
            throw std::invalid_argument(name + " must be from 0 to " + show(most) +
                                        ", not " + show(value));
        }
    };
    require("jitter, in seconds,", jitter, 1024 / params.samp_rate);
    require("threshold_noise, a share of the threshold,", threshold_noise, 0.5);
    require("loss, a chance,", loss, 1);
    if (any() && params.self_ranging()) {
        throw std::invalid_argument("jitter, threshold_noise and loss model a real "
                                    "converter, which needs a threshold; give one");
    }
    if (loss > 0 && params.model == models::asdm) {
        throw std::invalid_argument(
            "an ASDM's pulses are the edges of one wire, and none "
            "can be lost alone; leave loss out");
    }
}

flaws flaws::of_rail(size_t rail) const
{
    flaws own = *this;
    own.seed = seed ? std::optional(*seed + (uint64_t{ rail } << 62)) : std::nullopt;
    return own;
}

flaw_dice::flaw_dice(const flaws& wanted) : d_wanted(wanted)
{
    if (wanted.any()) {
        d_state = scrambled(wanted.seed ? *wanted.seed : std::random_device()());
        roll();
    }
}

double flaw_dice::uniform()
{
    d_state += 0x9e3779b97f4a7c15;
    return (static_cast<double>(scrambled(d_state) >> 12) + 0.5) * 0x1p-52;
}

void flaw_dice::roll()
{
    const double size =
        std::min(std::sqrt(-2 * std::log(uniform())), flaws::jitter_reach);
    const double angle = 2 * M_PI * uniform();
    late = d_wanted.jitter * size * std::cos(angle);
    threshold = std::max(1 + d_wanted.threshold_noise * size * std::sin(angle), 0.01);
    lost = uniform() < d_wanted.loss;
}

} // namespace gr::ifc::kernel
