// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <map>
#include <vector>

namespace gr::ifc {

/*!
 * Holds other blocks' tags until their items are produced. A tag that arrives on several
 * ports, as in a diamond, leaves once.
 */
class tag_relay
{
public:
    //! Keep \p tag, unless it is a pulse tag.
    void keep(const tag_t& tag, size_t port);
    //! Move the tags before \p offset to the back of \p tags.
    void release(uint64_t offset, std::vector<tag_t>& tags);
    void clear() { d_held.clear(); }

private:
    struct held_tag {
        tag_t tag;
        std::vector<size_t> ports;
    };
    std::multimap<uint64_t, held_tag> d_held;
};

} // namespace gr::ifc
