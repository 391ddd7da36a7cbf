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

    //! The delay is the sum of \p seconds and \p samples, each 0 or more. Both are also
    //! keys of the message input "cmd".
    static sptr make(double seconds, double samples = 0);

    virtual double delay() const = 0;
    /*!
     * From any thread. A longer delay puts in silence, and a shorter one leaves out that
     * much of the signal. \throws std::invalid_argument as make() does.
     */
    virtual void set_delay(double seconds) = 0;
    virtual double samples() const = 0;
    virtual void set_samples(double samples) = 0;
};

} // namespace gr::ifc
