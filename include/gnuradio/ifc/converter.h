// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <string>

namespace gr::ifc {

//! The same signal as a pulse train of another threshold.
class converter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<converter>;

    /*!
     * \param threshold of the output, in volt-seconds
     * \param method how the trains are read; see docs/blocks.md
     */
    static sptr make(double threshold, const std::string& method = "hold");
};

} // namespace gr::ifc
