// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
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

//! The coarsest clock in a stream, in sample periods. The pulses of a tick wait in
//! memory.
inline constexpr double longest_stream_clock = 1 << 14;

//! The pulses that a steady converter makes for each sample of silence.
inline constexpr double steady_pulses = 1.75;

//! The coarsest clock of a steady converter, in sample periods.
inline constexpr double longest_steady_clock = 1.0 / 256;

//! The values of train_params::model. They are its codes in tags and files.
namespace models {
//! v' = x + bias - leak v, and a pulse comes when v reaches either threshold.
inline constexpr double ifc = 0;
//! The bias changes sign at each pulse, and only the threshold on its side fires.
inline constexpr double asdm = 1;
//! Send-on-delta: v' = x'. The thresholds and `initial` are in volts.
inline constexpr double delta = 2;
inline constexpr std::array names = { "ifc", "asdm", "delta" };
} // namespace models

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
    double bias = 0;                //!< V, added to the signal
    //! s. Unless it is 0, the signal is samples this far apart, each held from halfway to
    //! the one before until halfway to the next.
    double grid = 0;
    double grid_phase = 0; //!< s from a start or a gap to a sample; a change leaves it be
    double negative_threshold = 0; //!< its size, in volt-seconds; 0 if it is `threshold`
    double initial = 0;            //!< volt-seconds in the integrator at a start or a gap
    double model = models::ifc;
    double start_level = 0; //!< V from which a delta train's pulses count, likewise
    //! 1 in a pause of a steady train: it does not fire, and reads as 0, until its next
    //! start.
    double paused = 0;
    double noise_floor = 0; //!< V RMS of what a pause leaves out; 0 if that is unknown

    //! Whether it is the paper's converter, with one threshold. Only that is tuned.
    bool classic() const { return model == models::ifc && negative_threshold == 0; }

    //! The size of the threshold that makes pulses of this \p polarity.
    double threshold_for(double polarity) const
    {
        return polarity < 0 && negative_threshold > 0 ? negative_threshold : threshold;
    }
    double least_threshold() const { return std::min(threshold, threshold_for(-1)); }
    //! The bias in an interval that ends in a pulse of this \p polarity.
    double bias_for(double polarity) const
    {
        return model == models::asdm ? std::copysign(bias, polarity) : bias;
    }

    /*!
     * Whether the samples were held, and silence alone would put a pulse in the time of
     * each. Such a train is read exactly.
     */
    bool steady() const
    {
        return grid > 0 && classic() && leak == 0 && refractory == 0 &&
               std::abs(bias) * grid >= threshold;
    }

    /*!
     * Whether these ask a converter to choose bias and threshold itself, which a
     * threshold of 0 does. They are then the settings of a converter, and no train's.
     */
    bool self_ranging() const { return threshold == 0; }

    //! The grid in sample periods. One that is whole but for rounding is made whole.
    double grid_in_periods() const;

    //! Whether it never pauses while it is on, so that its silence is a signal of 0.
    bool restless() const { return steady() || model == models::asdm; }
    //! The same converter, for a start after which the lack of pulses must read as 0.
    train_params silent() const;
    //! What the pulses mean once their polarities are turned over.
    train_params negated() const;
    //! As a change has them: without what speaks only of a start or a gap.
    train_params for_change() const;

    //! For a start that lies \p periods after the start or gap that had these.
    train_params joined_after(double periods) const;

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
enum class allowed {
    positive,
    non_negative,
    positive_or_infinite,
    any_sign,
    finite,
    model_code
};

//! What a parameter is to the formats. Only those of version 1 are stored at their
//! defaults.
enum class standing {
    version_1,
    required, //!< a reader that skipped it would misread the train, so it needs version 2
    remark,   //!< a reader may skip it. No user gives it to a converter
    state     //!< as `required`, but no user gives it to a converter
};

//! One row of the table of parameters. Its default is that of its field.
struct parameter {
    const char* name;
    double train_params::*field;
    const char* label; //!< in Companion
    const char* unit;
    int rate_power; //!< of the sample rate, by which in_periods() multiplies it
    allowed range;
    standing stored;
    bool adjustable; //!< a running encoder takes a new value
    const char* meaning;

    bool is_required() const
    {
        return stored == standing::required || stored == standing::state;
    }
    bool is_setting() const
    {
        return stored != standing::remark && stored != standing::state;
    }
};

/*!
 * Every field of train_params but the rate. The checks, both codecs, the bindings, the
 * tables of pulses, the command line and Companion's blocks all follow this table.
 */
inline constexpr std::array parameters = {
    // clang-format off
    parameter{ "threshold", &train_params::threshold, "Threshold", "V·s", 1,
               allowed::positive, standing::version_1, true,
               "the area that makes one pulse" },
    parameter{ "leak", &train_params::leak, "Leak", "1/s", -1,
               allowed::non_negative, standing::version_1, true,
               "the integrator's decay rate" },
    parameter{ "refractory", &train_params::refractory, "Refractory Period", "s", 1,
               allowed::non_negative, standing::version_1, true,
               "how long the input is ignored after a pulse" },
    parameter{ "clock", &train_params::clock, "Timestamp Clock", "s", 1,
               allowed::non_negative, standing::version_1, false,
               "the period that the pulse times are rounded to; 0 for exact times" },
    parameter{ "max_interval", &train_params::max_interval, "Max Interval", "s", 1,
               allowed::positive_or_infinite, standing::version_1, false,
               "the longest time that one pulse stands for" },
    parameter{ "bias", &train_params::bias, "Bias", "V", 0,
               allowed::any_sign, standing::required, true,
               "a level that is added to the signal, and that readers take off again" },
    parameter{ "grid", &train_params::grid, "Grid", "s", 1,
               allowed::non_negative, standing::remark, false,
               "the period of the held samples that made the train; 0 if none did" },
    parameter{ "grid_phase", &train_params::grid_phase, "Grid Phase", "s", 1,
               allowed::finite, standing::remark, false,
               "how long after the start one of those samples lies" },
    parameter{ "negative_threshold", &train_params::negative_threshold,
               "Negative Threshold", "V·s", 1,
               allowed::non_negative, standing::required, true,
               "the size of the area that makes a negative pulse; 0 for the threshold" },
    parameter{ "initial", &train_params::initial, "Initial Value", "V·s", 1,
               allowed::any_sign, standing::required, false,
               "the integrator's value at the start, and after a gap" },
    parameter{ "model", &train_params::model, "Model", "", 0,
               allowed::model_code, standing::required, false,
               "ifc integrates and fires, asdm also turns its bias over at each pulse, "
               "and delta fires when the signal has moved by a threshold in volts" },
    parameter{ "start_level", &train_params::start_level, "Start Level", "V", 0,
               allowed::finite, standing::state, false,
               "the level from which the pulses of a delta train count" },
    parameter{ "paused", &train_params::paused, "Paused", "", 0,
               allowed::non_negative, standing::remark, false,
               "1 where a steady train has stopped firing until its next start" },
    parameter{ "noise_floor", &train_params::noise_floor, "Noise Floor", "V", 0,
               allowed::non_negative, standing::remark, false,
               "the RMS of the noise that a pause leaves out" },
    // clang-format on
};

static_assert(sizeof(train_params) == (parameters.size() + 1) * sizeof(double),
              "each field of train_params needs a row in parameters");

//! The row with this name, or null.
const parameter* find_parameter(const std::string& name);

//! \p params with a block's max_interval: the one given, or else the default at its rate.
train_params with_max_interval(train_params params, std::optional<double> max_interval);

//! Whether \p params leave \p row at its default.
inline bool is_default(const train_params& params, const parameter& row)
{
    return params.*row.field == train_params().*row.field;
}

//! Whether a reader of version 1 of the formats would misread a train with these.
bool needs_version_2(const train_params& params);

//! A threshold as train_params holds it: none is self_ranging(). \throws as
//! require_positive()
double given_threshold(std::optional<double> threshold);

/*!
 * validate() for a converter's settings, which may be self_ranging(). In a stream, it is
 * for_stream().
 */
train_params checked_settings(const train_params& settings, bool streaming);

//! A number as error messages show it.
std::string show(double value);

//! \throws std::invalid_argument unless \p value is from 1e-100 to 1e100.
double require_positive(const std::string& name, double value);
//! \throws std::invalid_argument unless \p value is 0, or from 1e-100 to 1e100.
double require_non_negative(const std::string& name, double value);

} // namespace gr::ifc::kernel
