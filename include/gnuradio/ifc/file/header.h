// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/seconds.h>

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

//! The .ifc file, which docs/reference/file-format.md specifies.
namespace gr::ifc::file {

//! The newest. A file is written in the oldest version that cannot be misread.
inline constexpr uint32_t format_version = 3;
inline constexpr size_t max_channels = 1 << 16;

//! A file is not an .ifc file, is too new or is damaged. The system's faults are
//! std::system_error.
struct format_error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

//! What a saved array has besides its pulses and marks. Times are in seconds.
struct array_info {
    double start = 0;
    double end = 0;
    bool open_ended = false; //!< it has no stop of its own
    std::optional<double> samp_rate;
    std::optional<double> center_freq;
    std::vector<kernel::timed_anchor> anchors;
};

struct header {
    size_t channels = 1;
    bool iq = false;                   //!< each channel is two rails: I, then Q
    double samp_rate = 0;              //!< Hz, at the beginning; 0 if there is none
    std::optional<double> center_freq; //!< Hz, at the beginning

    bool listed = false; //!< even one channel is to be loaded as a list
    //! One for each rail where the file counts in seconds; none where it counts in items.
    std::vector<array_info> arrays;
    //! How the samples were stored that the trains give back exactly, such as "i16"; or
    //! empty.
    std::string datatype;
    //! To begin with. A writer raises it when a train needs more, unless it writes to a
    //! pipe.
    uint32_t version = 1;
    //! The recording computer's clock at item 0, counted from 1970. It dates a reception
    //! whose radio has no date.
    std::optional<kernel::wall_time> host_time;
    //! In seconds. All times of arrays count from it, so that Unix times keep their
    //! digits.
    double origin = 0;

    size_t rails() const { return iq ? 2 * channels : channels; }
    bool in_seconds() const { return !arrays.empty(); }
    //! \throws std::invalid_argument
    void validate() const;
};

//! From \p item on, \p rail was received at \p center_freq.
struct tuning {
    size_t rail = 0;
    int64_t item = 0;
    double center_freq = 0;
};

} // namespace gr::ifc::file
