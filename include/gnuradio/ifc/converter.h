// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <string>

namespace gr::ifc {

//! The same signal as a pulse train of another threshold, or as a steady one.
class converter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<converter>;

    /*!
     * \param threshold of the output, in volt-seconds; none for a steady train
     * \param method how the trains are read; see docs/blocks.md
     */
    static sptr make(std::optional<double> threshold = std::nullopt,
                     const std::string& method = "auto");
};

} // namespace gr::ifc
