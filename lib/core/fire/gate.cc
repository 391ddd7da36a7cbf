// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/gate.h>
#include <gnuradio/ifc/kernel/params.h>

#include <stdexcept>
#include <utility>

namespace gr::ifc::kernel {

namespace {
//! In samples. They wait in memory, and delay the train.
constexpr double longest_pre_roll = 1 << 22;
} // namespace

void gate_settings::validate() const
{
    if (margin && !(*margin > 0 && *margin <= 200)) {
        throw std::invalid_argument(
            "gate is in dB over the noise floor, above 0 and up to 200, not " +
            show(*margin) + "; for an absolute level, give gate_level in volts");
    }
    require_positive("gate_level", level.value_or(1));
    require_non_negative("pre_roll", pre_roll);
    require_non_negative("hang", hang);
}

gate::gate(const gate_settings& settings, size_t rails, double samp_rate)
    : d_rails(rails), d_samp_rate(samp_rate), d_floor(rails == 2, samp_rate)
{
    adjust(settings);
}

void gate::adjust(const gate_settings& settings)
{
    settings.validate();
    // One block more, since a burst's edge may be too little of its block to be seen.
    const auto samples = [this](double seconds, double most) {
        const double blocks = std::min(seconds * d_samp_rate, most) / noise_floor::block;
        return (static_cast<size_t>(std::ceil(blocks)) + 1) * noise_floor::block;
    };
    d_settings = settings;
    d_ratio = std::pow(10, settings.margin.value_or(default_gate) / 10);
    d_pre_roll = samples(settings.pre_roll, longest_pre_roll);
    d_hang = samples(settings.hang, 0x1p31);
}

void gate::commit(size_t n)
{
    for (size_t rail = 0; rail < d_rails; rail++) {
        d_samples[rail].commit(n);
    }
    while (d_samples[0].size() >= d_judged + noise_floor::block) {
        judge(noise_floor::block);
    }
}

void gate::flush()
{
    if (d_samples[0].size() > d_judged) {
        judge(d_samples[0].size() - d_judged);
    }
    decide(std::exchange(d_waiting, 0), false);
}

void gate::judge(size_t n)
{
    const double power =
        d_floor.measure(&d_samples[0][d_judged], &d_samples[d_rails - 1][d_judged], n);
    const double most = d_settings.level  ? *d_settings.level * *d_settings.level
                        : d_floor.known() ? d_ratio * d_floor.power()
                                          : 0;
    d_judged += n;
    d_waiting += n;
    if (!(power <= most)) {
        d_hanging = d_hang + n;
    }
    if (d_hanging > 0) {
        d_hanging -= std::min(d_hanging, n);
        decide(std::exchange(d_waiting, 0), true);
    } else if (d_waiting > d_pre_roll) {
        decide(std::exchange(d_waiting, d_pre_roll) - d_pre_roll, false);
    }
}

void gate::decide(size_t n, bool open)
{
    if (n > 0 && (d_runs.empty() || d_runs.back().open != open)) {
        const double rms = std::sqrt(d_floor.power() / static_cast<double>(d_rails));
        d_runs.push_back({ 0, open, rms > 1e-100 && rms < 1e100 ? rms : 0 });
    }
    if (n > 0) {
        d_runs.back().size += n;
    }
}

void gate::pop()
{
    for (size_t rail = 0; rail < d_rails; rail++) {
        d_samples[rail].drop(d_runs.front().size);
    }
    d_judged -= d_runs.front().size;
    d_runs.pop_front();
}

} // namespace gr::ifc::kernel
