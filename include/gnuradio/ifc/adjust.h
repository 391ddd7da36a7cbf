// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>

#include <exception>
#include <string>

namespace gr::ifc {

//! Call \p change, which sets an argument of the block \p name. A refusal is only logged,
//! as a slider needs.
template <class Change>
void adjust(const std::string& name, Change change)
{
    try {
        change();
    } catch (const std::exception& fault) {
        gr::logger(name).error("kept the old value: {}", fault.what());
    }
}

} // namespace gr::ifc
