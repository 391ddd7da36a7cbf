// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/arrays.h>

namespace gr::ifc::bindings {

//! What Python knows as an Operation.
struct recipe {
    kernel::operation_maker make;
};

} // namespace gr::ifc::bindings
