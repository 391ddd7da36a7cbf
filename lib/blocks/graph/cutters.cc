// SPDX-License-Identifier: GPL-3.0-or-later
#include "cutters.h"
#include "graph_member.h"
#include "watched_buffer.h"

#include <gnuradio/ifc/codec/batch.h>

#include <algorithm>
#include <set>
#include <stdexcept>
#include <utility>

namespace gr::ifc {

namespace {

//! It replaces the tags that its writer passed on, going by the items that it kept.
class cutter_buffer final : public watched_buffer
{
public:
    explicit cutter_buffer(const wiring::port& output)
        : watched_buffer(output), d_port(output.number)
    {
    }

private:
    void wrote(int items) override
    {
        const buffer_reader_sptr input = link()->detail()->input(d_port);
        const uint64_t read = input->nitems_read();
        if (read < d_read) { // unlock() has begun the counts again
            d_read = d_dropped = 0;
            d_batch = d_tuning = {};
        }
        if (read == d_read) {
            return;
        }
        d_item_tags.erase(d_item_tags.lower_bound(nitems_written()), d_item_tags.end());

        // A call that writes anything writes the last items that it read.
        const uint64_t kept = read - items;
        const buffer_sptr source = input->buffer();
        const gr::thread::scoped_lock guard(*source->mutex());
        auto next = source->get_tags_lower_bound(std::exchange(d_read, read));
        for (; next != source->get_tags_end() && next->first < kept; ++next) {
            remember(next->second);
            d_tuning = next->second.key == d_freq_key ? next->second : d_tuning;
        }
        if (items > 0 && kept - nitems_written() != d_dropped) {
            d_dropped = kept - nitems_written();
            resume_at(kept);
        }
        for (; next != source->get_tags_end() && next->first < read; ++next) {
            remember(next->second);
            pass(next->second, next->first);
        }
    }

    void remember(const tag_t& tag)
    {
        if (tag.key == codec::pulses_key()) {
            d_batch = tag;
        }
    }

    void pass(tag_t tag, uint64_t item)
    {
        tag.offset = item - d_dropped;
        d_item_tags.emplace(tag.offset, tag);
    }

    //! Put on \p item, the first after a cut, what the tags before it say about it.
    void resume_at(uint64_t item)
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

    const int d_port;
    const pmt::pmt_t d_freq_key = pmt::intern("rx_freq");
    uint64_t d_read = 0;    //!< the input's tags before this item are dealt with
    uint64_t d_dropped = 0; //!< items, up to the last that was written
    tag_t d_batch;          //!< the latest pulse tag of the input
    tag_t d_tuning;         //!< the latest rx_freq of this cut
};

//! The stock blocks that byte streams connect to the pulse ports of our \p blocks.
std::set<gr::block*> pulse_carriers(const std::vector<gr::block*>& blocks)
{
    std::set<gr::block*> carriers;
    std::vector<gr::block*> open;
    std::copy_if(blocks.begin(), blocks.end(), std::back_inserter(open), is_ours);
    const auto reach = [&](gr::block* other) {
        if (!is_ours(other) && carriers.insert(other).second) {
            open.push_back(other);
        }
    };
    while (!open.empty()) {
        gr::block* next = open.back();
        open.pop_back();
        for (int number = 0; number < next->detail()->ninputs(); number++) {
            if (next->input_signature()->sizeof_stream_item(number) == 1) {
                reach(wiring::writer_of({ next, number }).block);
            }
        }
        for (int number = 0; number < next->detail()->noutputs(); number++) {
            if (next->output_signature()->sizeof_stream_item(number) == 1) {
                for (const wiring::port& input : wiring::readers_of({ next, number })) {
                    reach(input.block);
                }
            }
        }
    }
    return carriers;
}

} // namespace

void mend_cutters(const std::vector<gr::block*>& blocks)
{
    for (gr::block* carrier : pulse_carriers(blocks)) {
        if (!wiring::is_stock(*carrier, "copy") &&
            !wiring::is_stock(*carrier, "skiphead")) {
            continue;
        }
        for (int number = 0; number < carrier->detail()->noutputs(); number++) {
            if (const wiring::port output{ carrier, number }; is_replaceable(output)) {
                replace_buffer(output, std::make_shared<cutter_buffer>(output));
            }
        }
    }
}

} // namespace gr::ifc
