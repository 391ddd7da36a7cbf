// SPDX-License-Identifier: GPL-3.0-or-later
#include "watched_buffer.h"

#include <algorithm>
#include <utility>

namespace gr::ifc {

watched_buffer::watched_buffer(const wiring::port& output)
    : watched_buffer(wiring::make_buffer_for(
          output,
          static_cast<int>(output.block->detail()->output(output.number)->bufsize())))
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

int watched_buffer::space_available()
{
    wrote(0);
    int unread = 0;
    uint64_t slowest = nitems_written();
    for (const buffer_reader* reader : d_readers) {
        unread = std::max(unread, reader->items_available());
        slowest = std::min(slowest, reader->nitems_read());
    }
    // One step behind, since a reader passes tags on after it has consumed their items.
    if (slowest != d_last_min_items_read) {
        prune_tags(std::exchange(d_last_min_items_read, slowest));
    }
    return static_cast<int>(d_bufsize) - 1 - unread;
}

void watched_buffer::post_work(int items)
{
    const gr::thread::scoped_lock guard(*mutex());
    wrote(items);
}

} // namespace gr::ifc
