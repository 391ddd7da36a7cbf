// SPDX-License-Identifier: GPL-3.0-or-later
#include "cutter_buffer.h"

#include <gnuradio/ifc/codec/batch.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace gr::ifc {

namespace {

//! The ids of the blocks that do not see \p tag, or null where GNU Radio keeps no such
//! list.
template <class Tag>
auto blind_to(Tag& tag, int /*preferred*/) -> decltype(&tag.marked_deleted)
{
    return &tag.marked_deleted;
}

template <class Tag>
std::vector<long>* blind_to(Tag& /*tag*/, long /*otherwise*/)
{
    return nullptr;
}

} // namespace

bool cutter_buffer::works()
{
    tag_t any;
    return blind_to(any, 0) != nullptr;
}

void cutter_buffer::wrote(int items)
{
    const buffer_reader_sptr input = link()->detail()->input(d_port);
    gr::buffer& source = *input->buffer();
    const gr::thread::scoped_lock guard(*source.mutex());
    if (input->nitems_read() < d_read) { // unlock() has begun the counts again
        d_hidden = d_read = d_dropped = 0;
        d_batch = d_tuning = {};
    }
    pass_tags(source, input->nitems_read(), items);

    // A tag that the cutter passed to the wrong item could be read before we took it
    // back.
    auto next =
        source.get_tags_lower_bound(std::exchange(d_hidden, source.nitems_written()));
    for (; next != source.get_tags_end() && next->first < d_hidden; ++next) {
        blind_to(next->second, 0)->push_back(link()->unique_id());
    }
}

void cutter_buffer::pass_tags(gr::buffer& source, uint64_t read, int items)
{
    // A call that writes anything writes the last items that it read.
    const uint64_t kept = read - items;
    auto next = source.get_tags_lower_bound(std::exchange(d_read, read));
    for (; next != source.get_tags_end() && next->first < kept; ++next) {
        remember(next->second);
        d_tuning = next->second.key == d_freq_key ? next->second : d_tuning;
    }
    if (items > 0 && kept - nitems_written() != d_dropped) {
        d_dropped = kept - nitems_written();
        resume_at(kept);
    }
    for (; next != source.get_tags_end() && next->first < read; ++next) {
        remember(next->second);
        // One that came after its item was not hidden, so the cutter has passed it.
        const std::vector<long>& blind = *blind_to(next->second, 0);
        if (std::count(blind.begin(), blind.end(), link()->unique_id()) > 0) {
            pass(next->second, next->first);
        }
    }
}

void cutter_buffer::remember(const tag_t& tag)
{
    if (tag.key == codec::pulses_key()) {
        d_batch = tag;
    }
}

void cutter_buffer::pass(tag_t tag, uint64_t item)
{
    tag.offset = item - d_dropped;
    add_item_tag(tag);
}

void cutter_buffer::resume_at(uint64_t item)
{
    if (d_tuning.key == d_freq_key) {
        pass(std::exchange(d_tuning, {}), item);
    }
    if (d_batch.key != codec::pulses_key()) {
        return;
    }
    try {
        tag_t rest = d_batch;
        rest.value = codec::rest_of(d_batch.value, item - d_batch.offset);
        pass(rest, item);
    } catch (const std::invalid_argument&) {
        d_batch = {}; // readers notice that its pulses are missing
    }
}

} // namespace gr::ifc
