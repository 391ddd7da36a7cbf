// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/params.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>

namespace gr::ifc::kernel {

namespace {

//! Within these, no product or quotient of three parameters overflows or is denormal.
constexpr double smallest_parameter = 1e-100;
constexpr double largest_parameter = 1e100;

double require_usual_size(const std::string& name, double value)
{
    if (value != 0 && (value < smallest_parameter || value > largest_parameter)) {
        throw std::invalid_argument(name + " must be from " + show(smallest_parameter) +
                                    " to " + show(largest_parameter) + ", not " +
                                    show(value) + "; check its unit");
    }
    return value;
}

//! What the models refuse, and an integrator that would begin beyond a threshold.
void check_model(const train_params& p)
{
    const auto refuse = [&](bool given, const std::string& name) {
        if (given) {
            throw std::invalid_argument(std::string("model \"") +
                                        models::names.at(static_cast<size_t>(p.model)) +
                                        "\" has no " + name + "; leave it out");
        }
    };
    refuse(p.model != models::ifc && p.leak != 0, "leak");
    refuse(p.model != models::ifc && p.refractory != 0, "refractory");
    refuse(p.model == models::asdm && p.negative_threshold != 0, "negative_threshold");
    refuse(p.model == models::delta && p.bias != 0, "bias");
    refuse(p.model != models::delta && p.start_level != 0, "start_level");
    if (p.model == models::asdm && p.bias == 0) {
        throw std::invalid_argument(
            R"(model "asdm" needs a bias; give one above the signal's peak)");
    }
    if (std::abs(p.initial) >= p.threshold_for(p.initial)) {
        throw std::invalid_argument("initial must lie between the thresholds, " +
                                    show(-p.threshold_for(-1)) + " and " +
                                    show(p.threshold) + ", not at " + show(p.initial));
    }
}

} // namespace

std::string show(double value)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(10);
    text << value;
    return text.str();
}

double require_positive(const std::string& name, double value)
{
    if (!std::isfinite(value) || value <= 0) {
        throw std::invalid_argument(name + " must be finite and greater than 0, not " +
                                    show(value));
    }
    return require_usual_size(name, value);
}

double require_non_negative(const std::string& name, double value)
{
    if (!std::isfinite(value) || value < 0) {
        throw std::invalid_argument(name + " must be finite and 0 or greater, not " +
                                    show(value));
    }
    return require_usual_size(name, value);
}

void train_params::validate() const
{
    require_positive("samp_rate", samp_rate);
    for (const parameter& p : parameters) {
        const double value = this->*p.field;
        switch (p.range) {
        case allowed::positive:
            require_positive(p.name, value);
            break;
        case allowed::non_negative:
            require_non_negative(p.name, value);
            break;
        case allowed::any_sign:
        case allowed::finite:
            if (!std::isfinite(value)) {
                throw std::invalid_argument(std::string(p.name) +
                                            " must be finite, not " + show(value));
            }
            if (p.range == allowed::any_sign) {
                require_usual_size(std::string("the size of ") + p.name, std::abs(value));
            }
            break;
        case allowed::positive_or_infinite:
            if (!(value > 0)) {
                throw std::invalid_argument(
                    std::string(p.name) + " must be greater than 0, not " + show(value));
            }
            break;
        case allowed::model_code:
            if (value != models::ifc && value != models::asdm && value != models::delta) {
                throw std::invalid_argument("there is no model " + show(value) +
                                            " in this gr-ifc; upgrade it");
            }
            break;
        }
    }
    check_model(*this);
}

train_params train_params::silent() const
{
    train_params waiting = for_change();
    waiting.bias = restless() ? bias : 0;
    return waiting;
}

train_params train_params::negated() const
{
    train_params other = *this;
    other.bias = 0 - bias;
    other.initial = 0 - initial;
    other.start_level = 0 - start_level;
    if (negative_threshold > 0) {
        std::swap(other.threshold, other.negative_threshold);
    }
    return other;
}

train_params train_params::for_change() const
{
    train_params later = *this;
    later.initial = later.start_level = 0;
    return later;
}

train_params train_params::for_stream() const
{
    validate();
    const double longest = longest_stream_clock / samp_rate;
    if (clock > longest) {
        throw std::invalid_argument("clock must be at most " + show(longest) +
                                    " s at this samp_rate, not " + show(clock));
    }
    train_params bounded = *this;
    bounded.max_interval = std::min(max_interval, longest_hold_back / samp_rate);
    return bounded;
}

train_params train_params::in_periods() const
{
    train_params scaled = *this;
    scaled.samp_rate = 1;
    for (const parameter& p : parameters) {
        double& value = scaled.*p.field;
        value = p.rate_power > 0   ? value * samp_rate
                : p.rate_power < 0 ? value / samp_rate
                                   : value;
    }
    scaled.grid = grid_in_periods();
    if (model == models::delta) {
        scaled.threshold = threshold;
        scaled.negative_threshold = negative_threshold;
        scaled.initial = initial;
    }
    return scaled;
}

double train_params::grid_in_periods() const
{
    const double periods = grid * samp_rate;
    const double whole = std::round(periods);
    return std::abs(periods - whole) < 1e-14 * whole ? whole : periods;
}

train_params train_params::joined_after(double periods) const
{
    train_params later = *this;
    if (const double period = grid_in_periods(); period > 0) {
        later.grid_phase =
            std::remainder(grid_phase * samp_rate - std::remainder(periods, period),
                           period) /
            samp_rate;
    }
    return later;
}

bool needs_version_2(const train_params& params)
{
    return std::any_of(parameters.begin(), parameters.end(), [&](const parameter& p) {
        return p.is_required() && !is_default(params, p);
    });
}

double given_threshold(std::optional<double> threshold)
{
    return threshold ? require_positive("threshold", *threshold) : 0;
}

train_params checked_settings(const train_params& settings, bool streaming)
{
    for (const parameter& p : parameters) {
        if (!p.is_setting() && !is_default(settings, p)) {
            throw std::invalid_argument(
                std::string(p.name) +
                " describes a train, and a converter sets it itself; leave it out");
        }
        const bool free = p.field == &train_params::threshold ||
                          p.field == &train_params::clock ||
                          p.field == &train_params::max_interval;
        if (settings.self_ranging() && !free && !is_default(settings, p)) {
            throw std::invalid_argument(
                std::string(p.name) +
                " needs a threshold: without one the converter is steady, and "
                "sets itself; give a threshold, or leave " +
                p.name + " out");
        }
    }
    train_params checked = settings;
    checked.threshold = settings.self_ranging() ? 1 : settings.threshold;
    checked.validate();
    checked = streaming ? checked.for_stream() : checked;
    checked.threshold = settings.threshold;
    if (settings.self_ranging() &&
        settings.in_periods().clock > longest_steady_clock * (1 + 1e-9)) {
        throw std::invalid_argument(
            "clock must be at most " + show(longest_steady_clock / settings.samp_rate) +
            " s for a steady train at this samp_rate, not " + show(settings.clock) +
            "; lower it, or give a threshold");
    }
    return checked;
}

bool train_params::operator==(const train_params& other) const
{
    return samp_rate == other.samp_rate &&
           std::all_of(parameters.begin(), parameters.end(), [&](const parameter& p) {
               return this->*p.field == other.*p.field;
           });
}

const parameter* find_parameter(const std::string& name)
{
    const auto* found = std::find_if(parameters.begin(),
                                     parameters.end(),
                                     [&](const parameter& p) { return name == p.name; });
    return found == parameters.end() ? nullptr : found;
}

train_params with_max_interval(train_params params, std::optional<double> max_interval)
{
    params.max_interval = max_interval.value_or(default_max_interval / params.samp_rate);
    return params;
}

} // namespace gr::ifc::kernel
