// SPDX-License-Identifier: GPL-3.0-or-later
#include "watched_buffer.h"

#include <algorithm>
#include <utility>

namespace gr::ifc {

namespace {

buffer_sptr memory_like(const buffer_sptr& old, int items)
{
    return buffer_double_mapped::type.make_buffer(items,
                                                  old->get_sizeof_item(),
                                                  old->get_downstream_lcm_nitems(),
                                                  old->get_max_reader_output_multiple(),
                                                  old->link(),
                                                  old->link());
}

} // namespace

watched_buffer::watched_buffer(const wiring::port& output, int items)
    : watched_buffer(memory_like(output.block->detail()->output(output.number), items))
{
}

watched_buffer::watched_buffer(const buffer_sptr& memory)
    : gr::buffer(buffer_mapping_type::double_mapped,
                 static_cast<int>(memory->bufsize()),
                 memory->get_sizeof_item(),
                 memory->get_downstream_lcm_nitems(),
                 memory->get_max_reader_output_multiple(),
                 memory->link()),
      d_memory(memory)
{
    d_base = static_cast<char*>(memory->write_pointer());
    d_bufsize = memory->bufsize();
}

bool watched_buffer::can_replace(const wiring::port& output)
{
    const std::vector<wiring::port> readers = wiring::readers_of(output);
    return wiring::items_written(output) == 0 &&
           output.block->output_signature()->stream_buffer_type(output.number) ==
               buffer_double_mapped::type &&
           std::all_of(readers.begin(), readers.end(), [](const wiring::port& input) {
               return input.block->input_signature()->stream_buffer_type(input.number) ==
                      buffer_double_mapped::type;
           });
}

void watched_buffer::install(const wiring::port& output,
                             const std::shared_ptr<watched_buffer>& buffer)
{
    buffer->set_transfer_type(transfer_type::HOST_TO_HOST);
    buffer->d_old = output.block->detail()->output(output.number);
    for (const wiring::port& input : wiring::readers_of(output)) {
        const buffer_reader_sptr old = input.block->detail()->input(input.number);
        buffer->d_old_readers.push_back(old);
        // All that a reader has so far is the zeros of its history.
        input.block->detail()->set_input(
            input.number,
            buffer_add_reader(buffer,
                              old->items_available(),
                              old->link(),
                              static_cast<int>(old->sample_delay())));
    }
    output.block->detail()->set_output(output.number, buffer);
}

void* watched_buffer::write_pointer()
{
    if (const buffer_sptr old = std::exchange(d_old, nullptr)) {
        // The old tags are the earlier ones, where both buffers have some on one item.
        const gr::thread::scoped_lock guard(*mutex());
        std::multimap<uint64_t, tag_t> tags(old->get_tags_begin(), old->get_tags_end());
        tags.merge(d_item_tags);
        d_item_tags = std::move(tags);
        d_old_readers.clear();
    }
    wrote(0);
    return gr::buffer::write_pointer();
}

int watched_buffer::space_available()
{
    int unread = 0;
    uint64_t slowest = nitems_written();
    for (const buffer_reader* reader : d_readers) {
        unread = std::max(unread, reader->items_available());
        slowest = std::min(slowest, reader->nitems_read());
    }
    // One step behind, since a reader passes tags on after it has consumed their items.
    if (slowest != d_last_min_items_read) {
        prune_tags(std::min(std::exchange(d_last_min_items_read, slowest), slowest));
    }
    return static_cast<int>(d_bufsize) - 1 - unread;
}

} // namespace gr::ifc
