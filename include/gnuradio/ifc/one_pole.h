// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>

namespace gr::ifc {

/*!
 * \brief A one-pole low-pass on a pulse train, fired once.
 *
 * y' = 2 pi cutoff (x - y), as in an RC circuit.
 */
class one_pole : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<one_pole>;

    /*!
     * \param cutoff where the response is 3 dB down, in Hz
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in volt-seconds; none for the first input's
     */
    static sptr make(double cutoff,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);
};

} // namespace gr::ifc
