// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

#include <functional>

namespace gr::ifc::bindings {

//! Makes an operation afresh for each use.
struct recipe {
    std::function<std::unique_ptr<kernel::operation>()> make;
};

} // namespace gr::ifc::bindings
