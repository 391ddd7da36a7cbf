// SPDX-License-Identifier: GPL-3.0-or-later
#include "carriers.h"
#include "graph/graph_member.h"

#include <algorithm>

namespace gr::ifc {

namespace {

//! The stock blocks that byte streams lead to from \p open, upstream and maybe \p
//! downstream.
std::set<gr::block*> stock_blocks_from(std::vector<gr::block*> open, bool downstream)
{
    std::set<gr::block*> found;
    const auto reach = [&](gr::block* other) {
        if (!is_ours(other) && found.insert(other).second) {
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
        for (int number = 0; downstream && number < next->detail()->noutputs();
             number++) {
            if (next->output_signature()->sizeof_stream_item(number) == 1) {
                for (const wiring::port& input : wiring::readers_of({ next, number })) {
                    reach(input.block);
                }
            }
        }
    }
    return found;
}

} // namespace

std::set<gr::block*> carriers_among(const std::vector<gr::block*>& blocks)
{
    std::vector<gr::block*> ours;
    std::copy_if(blocks.begin(), blocks.end(), std::back_inserter(ours), is_ours);
    return stock_blocks_from(ours, true);
}

std::set<gr::block*> carriers_before(const wiring::port& input)
{
    gr::block* writer = wiring::writer_of(input).block;
    if (is_ours(writer)) {
        return {};
    }
    std::set<gr::block*> found = stock_blocks_from({ writer }, false);
    found.insert(writer);
    return found;
}

bool is_cutter(const gr::block& block)
{
    return wiring::is_stock(block, "copy") || wiring::is_stock(block, "skiphead");
}

} // namespace gr::ifc
