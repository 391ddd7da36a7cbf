// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <limits>
#include <optional>
#include <string>

namespace gr::ifc::kernel {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

//! The most pulses that a converter makes in one sample period.
inline constexpr double max_pulses_per_sample = 1024;
//! The most pulses that an array function returns in one train.
inline constexpr double max_pulses_per_array = 1 << 28;
//! A block's max_interval where none is given, in sample periods.
inline constexpr double default_max_interval = 2048;
//! The longest max_interval that a stream honours, in sample periods.
inline constexpr double longest_hold_back = 1 << 24;

/*!
 * \brief What a train's pulses mean, in SI units.
 *
 * Kernels count time in periods of \p samp_rate. Arithmetic on arrays has no sample
 * clock, and sets it to 1 to work in seconds.
 */
struct train_params {
    double samp_rate = 1;           //!< Hz
    double threshold = 1;           //!< volt-seconds
    double leak = 0;                //!< 1/s
    double refractory = 0;          //!< s
    double clock = 0;               //!< s; 0 for exact timestamps
    double max_interval = infinity; //!< s

    //! \throws std::invalid_argument naming the first bad field and what it allows.
    void validate() const;
    //! Validated for a stream, with max_interval cut to longest_hold_back.
    train_params for_stream() const;
    //! The same converter, with times counted in sample periods.
    train_params in_periods() const;

    bool operator==(const train_params& other) const;
    bool operator!=(const train_params& other) const { return !(*this == other); }
};

//! What a parameter's value may be.
enum class allowed { positive, non_negative, positive_or_infinite };

//! One row of the table of parameters. Its default is that of its field.
struct parameter {
    const char* name;
    double train_params::*field;
    const char* label; //!< in Companion
    const char* unit;
    int rate_power; //!< of the sample rate, by which in_periods() multiplies it
    allowed range;
    bool adjustable; //!< a running encoder takes a new value
    const char* meaning;
};

/*!
 * Every field of train_params but the rate. The checks, both codecs, the bindings, the
 * tables of pulses, the command line and Companion's blocks all follow this table.
 */
inline constexpr std::array parameters = {
    // clang-format off
    parameter{ "threshold", &train_params::threshold, "Threshold", "V·s", 1,
               allowed::positive, true,
               "the area that makes one pulse" },
    parameter{ "leak", &train_params::leak, "Leak", "1/s", -1,
               allowed::non_negative, true,
               "the integrator's decay rate" },
    parameter{ "refractory", &train_params::refractory, "Refractory Period", "s", 1,
               allowed::non_negative, true,
               "how long the input is ignored after a pulse" },
    parameter{ "clock", &train_params::clock, "Timestamp Clock", "s", 1,
               allowed::non_negative, false,
               "the period that the pulse times are rounded to; 0 for exact times" },
    parameter{ "max_interval", &train_params::max_interval, "Max Interval", "s", 1,
               allowed::positive_or_infinite, false,
               "the longest time that one pulse stands for" },
    // clang-format on
};

static_assert(sizeof(train_params) == (parameters.size() + 1) * sizeof(double),
              "each field of train_params needs a row in parameters");

//! The row with this name, or null.
const parameter* find_parameter(const std::string& name);

//! \p params with a block's max_interval: the one given, or else the default at its rate.
train_params with_max_interval(train_params params, std::optional<double> max_interval);

//! A number as error messages show it.
std::string show(double value);

//! \throws std::invalid_argument unless \p value is from 1e-100 to 1e100.
double require_positive(const std::string& name, double value);
//! \throws std::invalid_argument unless \p value is 0, or from 1e-100 to 1e100.
double require_non_negative(const std::string& name, double value);

} // namespace gr::ifc::kernel
