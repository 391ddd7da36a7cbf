// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <limits>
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

//! A number as error messages show it.
std::string show(double value);

//! \throws std::invalid_argument unless \p value is from 1e-100 to 1e100.
double require_positive(const std::string& name, double value);
//! \throws std::invalid_argument unless \p value is 0, or from 1e-100 to 1e100.
double require_non_negative(const std::string& name, double value);

} // namespace gr::ifc::kernel
