// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lattice.h"
#include "ticks.h"

//! A steady train has one unknown for each cell. So a file stores that sample, predicts
//! the pulses from it, and keeps where the prediction misses.
namespace gr::ifc::file {

//! A stretch of pulses with no mark among them.
struct pulse_run {
    const double* times = nullptr;
    const int8_t* polarities = nullptr;
    size_t size = 0;
    kernel::train_params model; //!< in the unit of the times
    double sample_time = 0;     //!< of any one of its held samples
    bool follows = false;       //!< no start lies between it and the run before
    placed_times placed;
    std::string predicted; //!< the body of its record, if predict() has made one

    bool has_one_polarity() const;
    bool on_clock() const;
};

//! One rail's samples in a chunk.
struct rail_samples {
    std::vector<int32_t> values;
    double first_time = 0; //!< in its part
    size_t used = 0;       //!< by the records that have been read
};

/*!
 * Find the samples of those of one rail's \p runs that have whole numbers for them, and
 * give those runs their records. \p last is the rail's lattice from chunk to chunk.
 */
rail_samples predict(std::vector<pulse_run>& runs, lattice& last);

//! The rest of such a record, after its count \p n.
void unpack_predicted(size_t n,
                      byte_input& in,
                      rail_samples& samples,
                      kernel::pulse_queue& train);

} // namespace gr::ifc::file
