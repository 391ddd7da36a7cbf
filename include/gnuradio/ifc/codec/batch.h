// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>
#include <gnuradio/tags.h>
#include <pmt/pmt.h>

#include <optional>
#include <vector>

//! Pulse trains as stream tags. docs/reference/tag-format.md is the specification.
namespace gr::ifc::codec {

//! The newest. A tag is written in the oldest version that cannot be misread.
inline constexpr int format_version = 2;
inline constexpr int default_pulses_per_tag = 2048;
//! An encoder's for a steady train, whose many pulses would spend much of their time on
//! tags.
inline constexpr int steady_pulses_per_tag = 8192;

//! No time in a tag lies this many items or more after the tag.
inline constexpr double max_span = 1 << 16;

const pmt::pmt_t& pulses_key();    //!< a batch of pulses
const pmt::pmt_t& gap_key();       //!< marks the first item after lost input
const pmt::pmt_t& saturated_key(); //!< marks where a block began to saturate

inline tag_t make_tag(int64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    tag_t tag;
    tag.offset = static_cast<uint64_t>(offset);
    tag.key = key;
    tag.value = value;
    return tag;
}

//! What the blocks downstream should know of a stream, besides its meaning.
struct stream_hints {
    int pulses_per_tag = default_pulses_per_tag;
    double latency = 0; //!< the most items that the blocks upstream hold back, together

    //! \throws std::invalid_argument naming the field that breaks the format.
    void validate() const;

    bool operator==(const stream_hints& other) const
    {
        return pulses_per_tag == other.pulses_per_tag && latency == other.latency;
    }
};

//! The value of one pulse tag. Times are in items after the tag.
struct batch {
    kernel::train_params params;
    stream_hints hints;

    //! These point into the PMT that was parsed, or into the caller's memory.
    const double* times = nullptr;
    const int8_t* polarities = nullptr;
    size_t size = 0;

    std::optional<kernel::event> event; //!< comes before the pulses
    double event_time = 0;
    std::optional<uint64_t> item;             //!< the tag's offset where it was made
    std::optional<uint64_t> count;            //!< pulses sent before this batch
    std::optional<double> previous;           //!< when the open interval began
    std::optional<kernel::wall_time> rx_time; //!< of the tag's item
    double grid_time = 0; //!< of one of the held samples, if the train has a grid

    //! \throws std::invalid_argument naming the field that breaks the format.
    void validate() const;
};

//! The entries of a tag that seldom change. They can be built once and shared.
pmt::pmt_t describe(const kernel::train_params& params, const stream_hints& hints);
//! \p description is describe() of the batch's parameters and hints.
pmt::pmt_t to_pmt(const batch& b, const pmt::pmt_t& description);
//! \throws std::invalid_argument naming what is wrong. \p value may be anything.
batch from_pmt(const pmt::pmt_t& value);

//! The tags of a stream share their last entries, which need be read only once.
struct known_description {
    pmt::pmt_t entries; //!< what describe() made, or null
    kernel::train_params params;
    stream_hints hints;
};

//! from_pmt(), which uses \p known and brings it up to date.
batch from_pmt(const pmt::pmt_t& value, known_description& known);

//! A steady train moves among a few ranges, so both ends of a stream keep this many.
inline constexpr size_t remembered_descriptions = 32;
//! Likewise, with several.
batch from_pmt(const pmt::pmt_t& value, std::vector<known_description>& known);

/*!
 * The value of a pulse tag \p items later than one with \p value, for a reader that joins
 * there. \throws as from_pmt()
 */
pmt::pmt_t rest_of(const pmt::pmt_t& value, uint64_t items);

//! An rx_time value, as gr-uhd and gr-soapy write it.
pmt::pmt_t to_pmt(const kernel::wall_time& time);
//! \throws std::invalid_argument if \p value is not an rx_time value.
kernel::wall_time wall_time_from_pmt(const pmt::pmt_t& value);

} // namespace gr::ifc::codec
