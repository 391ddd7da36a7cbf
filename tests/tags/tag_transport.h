// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "transport.h"

#include <gnuradio/tags.h>

namespace gr::ifc::test {

inline const std::vector<tag_t>& tags_of(const stream& s)
{
    return std::any_cast<const std::vector<tag_t>&>(s.cargo);
}

} // namespace gr::ifc::test
