// SPDX-License-Identifier: GPL-3.0-or-later
#include "encoder_controls.h"
#include "base/commands.h"
#include "base/radio_tags.h"

#include <cmath>
#include <stdexcept>

namespace gr::ifc {

using kernel::train_params;

namespace {

const kernel::parameter& adjustable(const std::string& name)
{
    std::vector<std::string> names;
    for (const kernel::parameter& p : kernel::parameters) {
        if (p.adjustable && name == p.name) {
            return p;
        }
        if (p.adjustable) {
            names.emplace_back(p.name);
        }
    }
    names.insert(names.end(), { "gate", "target_rate" });
    refuse_key(name, names);
}

void require_threshold_for(double target_rate, const train_params& params)
{
    if (target_rate > 0 && params.self_ranging()) {
        throw std::invalid_argument(
            "target_rate needs a threshold to begin from: without one the converter is "
            "steady, at a "
            "fixed pulse rate; give a threshold, or a target_rate of 0");
    }
}

} // namespace

encoder_controls::encoder_controls(const train_params& params,
                                   std::optional<double> max_interval,
                                   double target_rate,
                                   std::optional<double> min_threshold,
                                   const kernel::gate_settings& gating)
    : d_max_interval(max_interval),
      d_control(params.samp_rate,
                params.self_ranging() ? 1 : params.threshold,
                target_rate,
                min_threshold),
      d_gating(gating)
{
    adopt(params);
}

void encoder_controls::adopt(const train_params& params)
{
    require_threshold_for(d_control.target(), params);
    kernel::check_gate(d_gating, params);
    d_params =
        kernel::checked_settings(kernel::with_max_interval(params, d_max_interval), true);
}

train_params encoder_controls::in_force() const
{
    const std::lock_guard lock(d_mutex);
    train_params params = d_params;
    if (params.self_ranging() && d_fired.steady()) {
        params.threshold = d_fired.threshold;
        params.bias = d_fired.bias;
    }
    return params;
}

train_params encoder_controls::params() const
{
    const std::lock_guard lock(d_mutex);
    return d_params;
}

double encoder_controls::target_rate() const
{
    const std::lock_guard lock(d_mutex);
    return d_control.target();
}

void encoder_controls::set(const std::string& name, std::optional<double> value)
{
    const auto field = adjustable(name).field;
    const std::lock_guard lock(d_mutex);
    train_params params = d_params;
    const bool is_threshold = field == &train_params::threshold;
    params.*field = is_threshold ? kernel::given_threshold(value)
                                 : value.value_or(train_params().*field);
    adopt(params);
    if (is_threshold && value) {
        d_control.set_threshold(*value);
    }
}

void encoder_controls::set_target_rate(double target_rate)
{
    const std::lock_guard lock(d_mutex);
    require_threshold_for(target_rate, d_params);
    d_control.set_target(target_rate);
}

std::pair<train_params, kernel::gate_settings> encoder_controls::settings() const
{
    const std::lock_guard lock(d_mutex);
    return { d_params, d_gating };
}

void encoder_controls::set_gate(std::optional<double> gate)
{
    const std::lock_guard lock(d_mutex);
    kernel::gate_settings gating = d_gating;
    gating.margin = gate;
    kernel::check_gate(gating, d_params);
    d_gating = gating;
}

void encoder_controls::obey(const std::string& key, const pmt::pmt_t& value)
{
    if (key == "target_rate") {
        set_target_rate(real_from_pmt(key, value));
    } else if (key == "gate") {
        set_gate(real_from_pmt(key, value));
    } else {
        adjustable(key); // a wrong key is the first thing to mend
        set(key, real_from_pmt(key, value));
    }
}

void encoder_controls::restart(double samp_rate)
{
    const std::lock_guard lock(d_mutex);
    train_params params = d_params;
    params.samp_rate = samp_rate;
    adopt(params);
    d_control.restart(samp_rate);
}

int64_t encoder_controls::room() const
{
    const std::lock_guard lock(d_mutex);
    return d_control.room();
}

void encoder_controls::count(int64_t samples, double pulses, const train_params& fired)
{
    const std::lock_guard lock(d_mutex);
    d_fired = fired;
    d_control.count(samples, pulses);
    // Only absurd settings lead to a threshold that the stream cannot carry.
    if (!d_params.self_ranging() &&
        std::isnormal(d_control.threshold() * d_params.samp_rate)) {
        const double scale = d_control.threshold() / d_params.threshold;
        d_params.threshold = d_control.threshold();
        d_params.negative_threshold *= scale;
        d_params.initial *= scale;
    }
}

} // namespace gr::ifc
