// SPDX-License-Identifier: GPL-3.0-or-later
#include "tag_mover.h"
#include "radio_tags.h"

#include <algorithm>

namespace gr::ifc {

tag_t tag_mover::moved(tag_t tag) const
{
    const auto item = static_cast<int64_t>(tag.offset);
    radio_tags told = radio_tags::of(tag);
    tag.offset = told.empty() ? d_ratio.nearest(item) : d_ratio.ceil(item);
    if (told.rate) {
        told.rate = d_ratio.scaled(*told.rate);
    }
    if (const auto after = d_rates.upper_bound(item);
        told.time && after != d_rates.begin()) {
        const kernel::anchor clock{ item, *told.time, std::prev(after)->second };
        told.time = d_ratio.tied_to(clock, d_ratio.ceil(item)).time;
    }
    told.correct(tag);
    return tag;
}

void tag_mover::take(const std::vector<tag_t>& tags, int64_t item)
{
    for (const tag_t& tag : tags) {
        const tag_t next = moved(tag);
        d_moved.emplace(next.offset, next);
    }
    if (const auto after = d_rates.upper_bound(item); after != d_rates.begin()) {
        d_rates.erase(d_rates.begin(), std::prev(after));
    }
}

std::vector<tag_t> tag_mover::release(int64_t end, bool last)
{
    std::vector<tag_t> due;
    const auto stop = last ? d_moved.end() : d_moved.lower_bound(end);
    for (auto it = d_moved.begin(); it != stop; ++it) {
        tag_t& tag = due.emplace_back(it->second);
        // No item follows the end, so a radio's tags have nothing left to speak of.
        const radio_tags told = radio_tags::of(tag);
        if (it->first >= end && (told.time || told.rate || told.freq)) {
            due.pop_back();
        } else {
            tag.offset = std::min(it->first, end - 1);
        }
    }
    d_moved.erase(d_moved.begin(), stop);
    return due;
}

} // namespace gr::ifc
