// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::ifc {

/*!
 * \brief An FIR filter on a pulse train, fired once.
 *
 * y(t) is the sum of taps[k] x(t - k spacing). A pulse costs one step for each tap.
 * With decimation, the output holds one in so many samples of y, and it is those that
 * cost a step for each tap.
 */
class fir : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fir>;

    /*!
     * \param taps as from firdes, for a sample rate of 1 / spacing
     * \param spacing the time between taps, in seconds
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in volt-seconds; none for the first input's
     * \param decimation the input's items for each of the output's
     */
    static sptr make(const std::vector<double>& taps,
                     double spacing,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt,
                     int decimation = 1);
};

} // namespace gr::ifc
