// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/tags.h>

#include <optional>

namespace gr::ifc {

/*!
 * \brief The centre frequency of one stream, from its rx_freq tags and its user's word.
 *
 * Stock frequency shifters leave rx_freq as the radio sent it. So a frequency that the
 * user gave replaces the stream's opening tag, and later tags move by the same
 * difference.
 */
class tuning_follower
{
public:
    explicit tuning_follower(std::optional<double> given) : d_given(given) {}

    //! The new centre frequency, if \p tag changes it. \p samp_rate is 0 if unknown.
    std::optional<double>
    read(const tag_t& tag, double samp_rate, const kernel::reporter& report);
    //! In Hz, after the tags read so far.
    std::optional<double> center_freq() const { return d_tuned ? d_tuned : d_given; }

private:
    std::optional<double> d_given;
    std::optional<double> d_opening; //!< the rx_freq that `d_given` stands for
    std::optional<double> d_tuned;
};

} // namespace gr::ifc
