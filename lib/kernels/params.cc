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
//! In sample periods. The pulses of one tick wait in memory: up to 2^24 of them.
constexpr double longest_stream_clock = 1 << 14;

double require_usual_size(const std::string& name, double value)
{
    if (value != 0 && (value < smallest_parameter || value > largest_parameter)) {
        throw std::invalid_argument(name + " must be from " + show(smallest_parameter) +
                                    " to " + show(largest_parameter) + ", not " +
                                    show(value) + "; check its unit");
    }
    return value;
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
    require_positive("threshold", threshold);
    require_non_negative("leak", leak);
    require_non_negative("refractory", refractory);
    require_non_negative("clock", clock);
    if (!(max_interval > 0)) {
        throw std::invalid_argument("max_interval must be greater than 0, not " +
                                    show(max_interval));
    }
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
    return { 1,
             threshold * samp_rate,
             leak / samp_rate,
             refractory * samp_rate,
             clock * samp_rate,
             max_interval * samp_rate };
}

bool train_params::operator==(const train_params& other) const
{
    return samp_rate == other.samp_rate && threshold == other.threshold &&
           leak == other.leak && refractory == other.refractory && clock == other.clock &&
           max_interval == other.max_interval;
}

} // namespace gr::ifc::kernel
