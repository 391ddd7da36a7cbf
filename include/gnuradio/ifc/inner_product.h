// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <string>

namespace gr::ifc {

/*!
 * \brief The integral of the product of two pulse streams: one float for each window.
 *
 * Output k covers the time from k to k + 1 windows, and is in V^2 s. A finite stream's
 * last window may be shorter.
 */
class inner_product : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<inner_product>;

    /*!
     * \param window in seconds; one sample period or more, and not only whole ones
     * \param method how the trains are read; see docs/reference/blocks.md
     */
    static sptr make(double window, const std::string& method = "auto");
};

} // namespace gr::ifc
