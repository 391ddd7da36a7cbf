// SPDX-License-Identifier: GPL-3.0-or-later
#include "encoder_controls.h"
#include "radio_tags.h"

#include <cmath>
#include <stdexcept>

namespace gr::ifc {

using kernel::train_params;

encoder_controls::encoder_controls(const train_params& params,
                                   std::optional<double> max_interval,
                                   double target_rate,
                                   std::optional<double> min_threshold)
    : d_max_interval(max_interval),
      d_control(params.samp_rate, params.threshold, target_rate, min_threshold)
{
    adopt(params);
}

void encoder_controls::adopt(train_params params)
{
    params.max_interval =
        d_max_interval.value_or(kernel::default_max_interval / params.samp_rate);
    d_params = params.for_stream();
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

void encoder_controls::set(double train_params::*field, double value)
{
    const std::lock_guard lock(d_mutex);
    train_params params = d_params;
    params.*field = value;
    adopt(params);
    if (field == &train_params::threshold) {
        d_control.set_threshold(value);
    }
}

void encoder_controls::set_target_rate(double target_rate)
{
    const std::lock_guard lock(d_mutex);
    d_control.set_target(target_rate);
}

void encoder_controls::command(const pmt::pmt_t& message, gr::logger& log)
{
    const auto attempt = [&](const pmt::pmt_t& entry) {
        try {
            obey(entry);
        } catch (const std::invalid_argument& fault) {
            log.error("refused a command: {}", fault.what());
        }
    };
    // A dictionary is a list of pairs. Whatever else is left counts as one entry.
    const auto is_pair = [](const pmt::pmt_t& p) { return p && p->is_pair(); };
    pmt::pmt_t rest = message;
    for (; is_pair(rest) && is_pair(pmt::car(rest)); rest = pmt::cdr(rest)) {
        attempt(pmt::car(rest));
    }
    if (!rest || !rest->is_null()) {
        attempt(rest);
    }
}

void encoder_controls::obey(const pmt::pmt_t& entry)
{
    if (!entry || !entry->is_pair() || !pmt::car(entry) ||
        !pmt::car(entry)->is_symbol()) {
        throw std::invalid_argument(
            "it must be a (key . value) pair or a dictionary, with symbols as keys");
    }
    const std::string key = pmt::symbol_to_string(pmt::car(entry));
    const auto value = [&] { return real_from_pmt(key, pmt::cdr(entry)); };
    if (key == "threshold") {
        set(&train_params::threshold, value());
    } else if (key == "leak") {
        set(&train_params::leak, value());
    } else if (key == "refractory") {
        set(&train_params::refractory, value());
    } else if (key == "target_rate") {
        set_target_rate(value());
    } else {
        throw std::invalid_argument(
            "the key must be threshold, leak, refractory or target_rate, not " + key);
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

void encoder_controls::count(int64_t samples, double pulses)
{
    const std::lock_guard lock(d_mutex);
    d_control.count(samples, pulses);
    // Only absurd settings lead to a threshold that the stream cannot carry.
    if (std::isnormal(d_control.threshold() * d_params.samp_rate)) {
        d_params.threshold = d_control.threshold();
    }
}

} // namespace gr::ifc
