// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/kernel/seconds.h>

#include <optional>
#include <vector>

namespace gr::ifc {

/*!
 * \brief Collects a pulse stream in memory.
 *
 * A later run, or the stream after unlock(), is appended. Any thread may call the
 * methods.
 */
class train_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<train_sink>;

    static constexpr int64_t default_max_pulses = 1 << 25;

    //! Times are in seconds from the first item.
    struct contents {
        kernel::pulse_queue train; //!< with no marks, if no train has started
        std::vector<kernel::timed_anchor> anchors;
        std::optional<double> center_freq; //!< Hz, from the first rx_freq tag
    };

    /*!
     * \param max_pulses the train ends where it would pass this many, and later input is
     *     discarded. Each later change, gap or anchor counts as 16.
     */
    static sptr make(int64_t max_pulses = default_max_pulses);

    //! A copy of what has arrived so far.
    virtual contents collected() const = 0;
    //! Whether max_pulses has cut the train short.
    virtual bool full() const = 0;
};

} // namespace gr::ifc
