// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/codec/item_check.h>
#include <gnuradio/ifc/codec/tag_writer.h>

#include <algorithm>

namespace gr::ifc::codec {

namespace {
constexpr auto ring_size = static_cast<int64_t>(max_span);
} // namespace

item_check::item_check(int64_t first_item) : d_net(ring_size), d_item(first_item) {}

void item_check::compare(const int8_t* items, int64_t first, int64_t end)
{
    while (d_item < end) {
        int32_t* net = &d_net[d_item % ring_size];
        const int8_t* bytes = items + (d_item - first);
        const int64_t n = std::min(end - d_item, ring_size - d_item % ring_size);
        int32_t differences = 0;
        for (int64_t i = 0; i < n; i++) {
            differences |= net[i] ^ bytes[i];
        }
        for (int64_t i = 0; (differences != 0 || !d_filled) && i < n; i++) {
            d_filled = d_filled || bytes[i] != 0;
            if (d_filled && std::clamp(net[i], -127, 127) != bytes[i] &&
                d_item + i != d_excused) {
                d_last_wrong = d_item + i;
                d_first_wrong = d_first_wrong.value_or(d_last_wrong);
            }
        }
        std::fill_n(net, n, 0);
        d_item += n;
    }
}

void item_check::expect(const batch& b)
{
    if (d_item - d_last_wrong > 2 * heartbeat) {
        d_first_wrong.reset();
    }
    if (b.size > 0) {
        d_promised =
            std::max(d_promised, d_item + static_cast<int64_t>(b.times[b.size - 1]) + 1);
    }
    for (size_t i = 0; i < b.size; i++) {
        d_net[(d_item + static_cast<int64_t>(b.times[i])) % ring_size] += b.polarities[i];
    }
}

void item_check::restart()
{
    for (int64_t item = d_item; item < d_promised; item++) {
        d_net[item % ring_size] = 0;
    }
    d_excused = d_item;
    d_first_wrong.reset();
}

} // namespace gr::ifc::codec
