// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::ifc {

/*!
 * \brief The same pulses, at the same times in seconds, on a slower or faster stream.
 *
 * It filters nothing and fires nothing.
 */
class rate_changer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<rate_changer>;

    /*!
     * \param interpolation multiplies the rate of the items
     * \param decimation divides it
     */
    static sptr make(int interpolation = 1, int decimation = 1);
};

} // namespace gr::ifc
