// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::ifc {

//! Turns every pulse over. The times and the parameters stay as they are.
class negator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<negator>;

    static sptr make();
};

} // namespace gr::ifc
