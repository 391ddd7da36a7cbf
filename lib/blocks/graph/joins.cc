// SPDX-License-Identifier: GPL-3.0-or-later
#include "joins.h"
#include "graph_member.h"
#include "sample_path.h"
#include "wiring.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace gr::ifc {

namespace {

//! The rate taken for pulses that come from a stock source, such as ZeroMQ's.
constexpr double guessed_rate = 2.4e6;
//! Added for each block, so that one estimate serves steady and sparse trains alike.
constexpr double spare_items = 1024;
//! Added for the blocks that lie before a message connection.
constexpr double unseen_items = 1 << 16;
//! No buffer is widened beyond this.
constexpr double widest_bytes = 1 << 25;

//! What is known of a block's outputs.
struct branch {
    double lag = 0; //!< the most that our blocks make it trail its sources, in its items
    std::optional<kernel::train_params> params;
    graph_member* last = nullptr; //!< the nearest of those blocks
    std::set<gr::block*> sources;
    bool by_messages = false; //!< so there are other sources, unknown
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
            const graph_member::passage through =
                member->passage_for(out.params.value_or(slowest_of(guess, guess)));
            out.params = slowest_of(through.output, through.output);
            out.by_messages |= through.by_messages;
            out.lag += through.by_messages ? unseen_items : 0;
            if (through.hold_back > 0) {
                out.lag = (out.lag + through.hold_back + spare_items) * through.ratio;
                out.last = member;
            }
        } else {
            out.lag *= ratio_of(*block);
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
            if (in.lag > all.lag) {
                all.lag = in.lag;
                all.last = in.last;
            }
            if (in.params) {
                all.params = slowest_of(all.params.value_or(*in.params), *in.params);
            }
            all.sources.insert(in.sources.begin(), in.sources.end());
            all.by_messages |= in.by_messages;
        }
        return all;
    }

    std::map<gr::block*, branch> d_known;
};

bool share_a_source(const branch& a, const branch& b)
{
    return a.by_messages ||
           std::any_of(a.sources.begin(), a.sources.end(), [&](gr::block* source) {
               return b.sources.count(source) > 0;
           });
}

//! Let the buffer of \p input hold \p lag items, and as many again for the stock blocks.
void widen(const wiring::port& input, double lag)
{
    const wiring::port output = wiring::writer_of(input);
    const buffer_sptr old = output.block->detail()->output(output.number);
    const double items = std::min(
        std::ceil(2 * lag), widest_bytes / static_cast<double>(old->get_sizeof_item()));
    if (items >= old->bufsize() + 1 && is_replaceable(output)) {
        replace_buffer(output, make_buffer_for(output, static_cast<int>(items)));
    }
}

int items_waiting(gr::block& block, int port)
{
    const buffer_reader_sptr input = block.detail()->input(port);
    const gr::thread::scoped_lock guard(*input->mutex());
    return input->items_available();
}

} // namespace

void widen_joins(const std::vector<gr::block*>& blocks)
{
    branches all;
    for (gr::block* join : blocks) {
        auto* member = dynamic_cast<graph_member*>(join);
        const int inputs = join->detail()->ninputs();
        for (int early = 0; early < inputs; early++) {
            for (int late = 0; late < inputs; late++) {
                const branch& slow = all.into(join, late);
                if (late == early || slow.lag == 0 ||
                    (member && member->allow_lead(slow.lag))) {
                    continue;
                }
                widen({ join, early }, slow.lag);
                if (slow.last && share_a_source(slow, all.into(join, early))) {
                    slow.last->watch(stall_watch(*join, late, early));
                }
            }
        }
    }
}

std::optional<std::string> stall_watch::diagnosis() const
{
    const wiring::port writer = wiring::writer_of({ d_join, d_early });
    const int size = d_join->detail()->input(d_early)->max_possible_items_available();
    const double written_at_once =
        std::max(writer.block->output_multiple(), writer.block->min_noutput_items());
    const double read_at_once =
        d_join->history() - 1 + d_join->output_multiple() / ratio_of(*d_join);
    if (d_join->detail()->done() ||
        size - items_waiting(*d_join, d_early) >= written_at_once ||
        items_waiting(*d_join, d_late) >= read_at_once) {
        return std::nullopt;
    }
    return "the flowgraph has stalled: input " + std::to_string(d_late) + " of " +
           d_join->alias() + " comes through IFC blocks, and trails input " +
           std::to_string(d_early) + " by more than the " + std::to_string(size) +
           " items that its buffer holds. Lower max_interval or raise the bandwidth, "
           "give "
           "the encoder the true sample rate, or give " +
           writer.block->alias() +
           " a larger output buffer (set_min_output_buffer, or Minoutbuf in Companion)";
}

} // namespace gr::ifc
