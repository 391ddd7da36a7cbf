// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>

namespace gr::ifc {

//! The square root of I^2 + Q^2 of two pulse trains, firing once.
class magnitude : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<magnitude>;

    /*!
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in volt-seconds; none for I's
     */
    static sptr make(const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);
};

} // namespace gr::ifc
