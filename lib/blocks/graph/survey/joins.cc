// SPDX-License-Identifier: GPL-3.0-or-later
#include "joins.h"
#include "graph/graph_member.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

namespace gr::ifc {

namespace {

//! The rate taken for pulses that come from a stock source, such as ZeroMQ's.
constexpr double guessed_rate = 2.4e6;
//! Added for each block, so that one estimate serves steady and sparse trains alike.
constexpr double spare_items = 1024;
//! Added for the blocks that lie before a message connection.
constexpr double unseen_items = 1 << 16;

//! What is known of a block's outputs.
struct branch {
    double lag = 0; //!< the most that it trails its sources, in its items
    std::optional<kernel::train_params> params;
    graph_member* last = nullptr; //!< the nearest of those blocks
    std::set<gr::block*> sources;
    bool unseen = false; //!< messages or a socket feed it, so it has other sources
};

//! A sparse train with a grid, which every method reads, as slow as \p a and \p b.
kernel::train_params slowest_of(const kernel::train_params& a,
                                const kernel::train_params& b)
{
    kernel::train_params slowest{ a.samp_rate, 1 / a.samp_rate };
    slowest.clock = std::max(a.clock, b.clock);
    slowest.max_interval = std::min(std::max(a.max_interval, b.max_interval),
                                    kernel::longest_hold_back / a.samp_rate);
    slowest.grid = 1 / a.samp_rate;
    return slowest;
}

bool takes_pulses(const gr::block& block)
{
    return block.detail()->ninputs() > 0 &&
           block.input_signature()->sizeof_stream_item(0) == 1;
}

class branches
{
public:
    const branch& into(gr::block* block, int port)
    {
        return out_of(wiring::writer_of({ block, port }).block);
    }

private:
    const branch& out_of(gr::block* block)
    {
        if (const auto known = d_known.find(block); known != d_known.end()) {
            return known->second;
        }
        branch out = merged_inputs(block);
        if (auto* member = dynamic_cast<graph_member*>(block)) {
            const auto guess = kernel::with_max_interval({ guessed_rate }, std::nullopt);
            const bool given = out.params.has_value();
            const graph_member::passage through =
                member->passage_for(out.params.value_or(slowest_of(guess, guess)));
            out.params = slowest_of(through.output, through.output);
            out.unseen |= through.by_messages || (!given && takes_pulses(*block));
            out.lag += through.by_messages ? unseen_items : 0;
            if (through.hold_back > 0) {
                out.lag = (out.lag + through.hold_back + spare_items) * through.ratio;
                out.last = member;
            }
        } else if (!block->detail()->source_p()) {
            // It waits for a whole multiple of items, but its history begins as zeros.
            out.lag = out.lag * wiring::ratio_of(*block) +
                      block->output_multiple_set() * (block->output_multiple() - 1);
        }
        return d_known[block] = out;
    }

    branch merged_inputs(gr::block* block)
    {
        branch all;
        if (block->detail()->ninputs() == 0) {
            all.sources.insert(block);
        }
        for (int port = 0; port < block->detail()->ninputs(); port++) {
            const branch& in = into(block, port);
            all.last = in.last && (in.lag > all.lag || !all.last) ? in.last : all.last;
            all.lag = std::max(all.lag, in.lag);
            if (in.params) {
                all.params = slowest_of(all.params.value_or(*in.params), *in.params);
            }
            all.sources.insert(in.sources.begin(), in.sources.end());
            all.unseen |= in.unseen;
        }
        return all;
    }

    std::map<gr::block*, branch> d_known;
};

using source_set = std::set<gr::block*>;

bool overlap(const source_set& a, const source_set& b)
{
    return std::any_of(
        a.begin(), a.end(), [&](gr::block* one) { return b.count(one) > 0; });
}

//! \p sources, and those that they wait for at some join, directly or not.
source_set
awaited_by(source_set sources, const std::vector<input_pair>& pairs, branches& all)
{
    for (size_t known = 0; std::exchange(known, sources.size()) < sources.size();) {
        for (const input_pair& pair : pairs) {
            const branch& early = all.into(pair.join, pair.early);
            const branch& late = all.into(pair.join, pair.late);
            if (late.lag > early.lag && overlap(early.sources, sources)) {
                sources.insert(late.sources.begin(), late.sources.end());
            }
        }
    }
    return sources;
}

} // namespace

std::vector<input_pair> input_pairs(const std::vector<gr::block*>& blocks)
{
    branches all;
    std::vector<input_pair> pairs;
    for (gr::block* join : blocks) {
        const int inputs = join->detail()->ninputs();
        for (int early = 0; early < inputs; early++) {
            for (int late = 0; late < inputs; late++) {
                if (late != early) {
                    pairs.push_back({ join, early, late });
                }
            }
        }
    }
    std::map<const branch*, source_set> awaited;
    for (input_pair& pair : pairs) {
        const branch& early = all.into(pair.join, pair.early);
        const branch& late = all.into(pair.join, pair.late);
        if (awaited.count(&late) == 0) {
            awaited[&late] = awaited_by(late.sources, pairs, all);
        }
        pair.lag = late.lag;
        pair.through_us = late.last != nullptr;
        pair.related = late.unseen || overlap(late.sources, early.sources);
        if (pair.related ||
            (late.lag > early.lag && overlap(awaited[&late], early.sources))) {
            pair.last = late.last;
        }
    }
    return pairs;
}

std::optional<std::string> input_pair::stall() const
{
    if (join->detail()->done() || !wiring::is_full({ join, early }) ||
        wiring::items_waiting({ join, late }) >= wiring::read_at_once(*join)) {
        return std::nullopt;
    }
    return "the flowgraph has stalled: input " + std::to_string(late) + " of " +
           join->alias() + " comes through IFC blocks, and trails input " +
           std::to_string(early) + " by more than the " +
           std::to_string(wiring::items_waiting({ join, early })) +
           " items that its buffer holds. Lower max_interval or raise the bandwidth, "
           "give the encoder the true sample rate, or give " +
           wiring::writer_of({ join, early }).block->alias() +
           " a larger output buffer (set_min_output_buffer, or Minoutbuf in Companion)";
}

} // namespace gr::ifc
