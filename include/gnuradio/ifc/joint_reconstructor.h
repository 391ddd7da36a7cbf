// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::ifc {

/*!
 * \brief Turns the pulse streams of several converters into the one signal that they saw.
 *
 * It finds the signal below the bandwidth that fits all their pulses best, and gives a
 * float for each item. Together they must fire faster than twice the bandwidth, and at
 * different moments. They may differ in everything but their sample rate.
 */
class joint_reconstructor : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<joint_reconstructor>;

    /*!
     * \param num_inputs 1 or more
     * \param bandwidth of the signal, in Hz
     */
    static sptr make(int num_inputs, double bandwidth);
};

} // namespace gr::ifc
