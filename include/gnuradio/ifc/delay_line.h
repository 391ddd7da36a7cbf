// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::ifc {

/*!
 * \brief The same pulses, later by any time, fractions of a sample included.
 *
 * The output has as many items as the input, so the pulses still on their way when a
 * stream ends do not come out.
 */
class delay_line : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<delay_line>;

    //! \param seconds the delay, 0 or more
    static sptr make(double seconds);

    virtual double delay() const = 0;
    /*!
     * From any thread. A longer delay puts in silence, and a shorter one leaves out that
     * much of the signal. \throws std::invalid_argument as make() does.
     */
    virtual void set_delay(double seconds) = 0;
};

} // namespace gr::ifc
