// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/codec/batch.h>
#include <gnuradio/ifc/kernel/arrays.h>

#include <optional>
#include <vector>

namespace gr::ifc {

/*!
 * \brief Plays a train as a pulse stream, as fast as the flowgraph takes it.
 *
 * Item 0 is the train's start. Every run plays from there.
 */
class train_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<train_source>;

    /*!
     * \param train sorted, with times in seconds; the block keeps a copy
     * \param samp_rate of the stream, in Hz
     * \param items how long one pass lasts; it must reach the train's stop
     * \param repeat whether to play for ever; each pass begins with a start
     * \param anchors sorted ties to a radio's clock, which runs on through later passes
     * \param center_freq in Hz, sent as an rx_freq tag
     * \param pulses_per_tag the most in one tag
     */
    static sptr make(const kernel::train_view& train,
                     double samp_rate,
                     int64_t items,
                     bool repeat = false,
                     const std::vector<kernel::timed_anchor>& anchors = {},
                     std::optional<double> center_freq = std::nullopt,
                     int pulses_per_tag = codec::default_pulses_per_tag);
};

} // namespace gr::ifc
