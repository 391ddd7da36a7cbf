// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <memory>
#include <vector>

namespace gr::ifc {

//! The items that a stock \p block writes to each output for one of each input.
double ratio_of(gr::block& block);

/*!
 * \brief The stock blocks between a radio and an encoder.
 *
 * They move the radio's tags to the nearest item and leave the values as they were. So
 * rx_rate is stale behind a resampler, and rx_time is a little early or late.
 */
class sample_path
{
public:
    //! What the blocks on one way from a source do to its tags.
    struct effect {
        double ratio = 1; //!< our items for each of the radio's
        double slack =
            0; //!< the most that the rounding of two tags differs, in our items
        double drift = 0; //!< how far the ratio may be off, as a fraction
    };

    //! Straight behind a radio.
    sample_path() = default;
    //! The path into \p encoder. No block of the flowgraph may have begun to work.
    explicit sample_path(gr::block& encoder);

    //! The way that brings \p tagged nearest to \p expected, both in Hz.
    effect effect_for(double tagged, double expected) const;
    //! The way with the most slack, for a radio that tags no rate.
    effect roughest() const;
    //! How many of the newest items may yet get a tag.
    int unsettled() const { return d_unsettled; }

private:
    class counting_buffer;

    struct stage {
        double ratio;
        std::shared_ptr<counting_buffer> counter; //!< where the ratio must be measured
    };
    using route = std::vector<stage>; //!< from the encoder upstream

    void trace(gr::block& block, route so_far);
    static effect effect_of(const route& stages, double wanted);

    std::vector<route> d_routes;
    std::vector<std::pair<gr::block*, double>> d_visited;
    int d_unsettled = 0;
};

} // namespace gr::ifc
