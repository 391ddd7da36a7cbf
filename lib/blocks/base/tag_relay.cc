// SPDX-License-Identifier: GPL-3.0-or-later
#include "tag_relay.h"

#include <gnuradio/ifc/codec/batch.h>

#include <algorithm>

namespace gr::ifc {

namespace {

bool same_pmt(const pmt::pmt_t& a, const pmt::pmt_t& b)
{
    return a == b || (a && b && pmt::equal(a, b));
}

} // namespace

void tag_relay::keep(const tag_t& tag, size_t port)
{
    if (tag.key == codec::pulses_key()) {
        return;
    }
    for (auto [it, end] = d_held.equal_range(tag.offset); it != end; ++it) {
        held_tag& held = it->second;
        if (std::count(held.ports.begin(), held.ports.end(), port) == 0 &&
            same_pmt(held.tag.key, tag.key) && same_pmt(held.tag.value, tag.value) &&
            same_pmt(held.tag.srcid, tag.srcid)) {
            held.ports.push_back(port);
            return;
        }
    }
    d_held.emplace(tag.offset, held_tag{ tag, { port } });
}

void tag_relay::release(uint64_t offset, std::vector<tag_t>& tags)
{
    const auto end = d_held.lower_bound(offset);
    for (auto it = d_held.begin(); it != end; ++it) {
        tags.push_back(it->second.tag);
    }
    d_held.erase(d_held.begin(), end);
}

} // namespace gr::ifc
