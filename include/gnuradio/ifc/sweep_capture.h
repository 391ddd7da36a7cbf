// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/kernel/sweeper.h>

namespace gr::ifc {

/*!
 * \brief Keeps the latest sweep of some pulse streams, for a display to draw.
 *
 * It is the half of the Qt sink that needs no Qt. All methods are thread-safe, and a slow
 * display never holds the flowgraph up.
 */
class sweep_capture : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sweep_capture>;

    //! \param span the length of a sweep, in seconds
    static sptr make(int num_inputs, double span);

    virtual double span() const = 0;
    //! Begins a new sweep. \throws std::invalid_argument unless \p span is above 0.
    virtual void set_span(double span) = 0;
    //! The last whole sweep. The one under way if \p under_way, or if none is whole yet.
    virtual kernel::sweep snapshot(bool under_way) const = 0;
};

} // namespace gr::ifc
