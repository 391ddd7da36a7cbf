// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::ifc {

/*!
 * \brief The sum of pulse trains, each times its weight, fired once.
 */
class weighted_adder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<weighted_adder>;

    /*!
     * \param weights one for each input
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in volt-seconds; none for the first input's
     */
    static sptr make(const std::vector<double>& weights,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);
};

} // namespace gr::ifc
