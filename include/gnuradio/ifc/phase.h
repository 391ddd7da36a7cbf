// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>

namespace gr::ifc {

//! atan2(Q, I) of two pulse trains, from -pi to pi, firing once.
class phase : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<phase>;

    /*!
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in radian-seconds; none for a steady train
     */
    static sptr make(const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);
};

} // namespace gr::ifc
