// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::ifc {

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
        double blur = 0;  //!< how far a tag's offset may be off, as a fraction of it

        //! With the slack that the blur has come to at \p item.
        effect at(int64_t item) const
        {
            return { ratio, slack + 2 * blur * static_cast<double>(item), drift };
        }
    };

    //! Straight behind a radio.
    sample_path() = default;
    //! The path into \p encoder. No block of the flowgraph may have begun to work.
    explicit sample_path(gr::block& encoder);

    //! The way that brings \p tagged nearest to \p expected, both in Hz.
    effect effect_for(double tagged, double expected) const;
    //! The way with the most slack, for a radio that tags no rate.
    effect roughest() const;
    //! How many of the newest items may yet get a tag, once \p item is reached.
    int unsettled(int64_t item) const;
    //! If tags may by \p item come too late to be seen, the cause and the remedy.
    std::optional<std::string> trouble_at(int64_t item) const;
    //! The blocks that declare a ratio, though they write an item for each that they
    //! read.
    const std::vector<gr::block*>& misdeclared() const { return d_misdeclared; }

private:
    struct stage {
        double ratio;
        gr::block* keeper = nullptr; //!< a keep_one_in_n, whose ratio must be measured
    };
    using route = std::vector<stage>; //!< from the encoder upstream

    void trace(gr::block& block, route so_far);
    //! \p wanted is the ratio that the user expects, or 0.
    static effect effect_of(const route& stages, double wanted);

    std::vector<route> d_routes;
    std::vector<std::pair<gr::block*, double>> d_visited;
    std::vector<gr::block*> d_misdeclared;
    int d_unsettled = 0;
    double d_blur = 0; //!< the largest
};

} // namespace gr::ifc
