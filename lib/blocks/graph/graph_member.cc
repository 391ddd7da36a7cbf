// SPDX-License-Identifier: GPL-3.0-or-later
#include "graph_member.h"
#include "cutters.h"
#include "joins.h"
#include "wiring.h"

#include <mutex>

namespace gr::ifc {

namespace {
//! Blocks start and stop in threads of their own.
std::mutex members_mutex;
} // namespace

bool graph_member::start()
{
    const std::lock_guard held(members_mutex);
    d_started = true;
    try {
        const std::vector<gr::block*> blocks = wiring::connected_to(*this);
        std::vector<graph_member*> members;
        for (gr::block* other : blocks) {
            if (auto* member = dynamic_cast<graph_member*>(other)) {
                if (!member->d_started) {
                    return true;
                }
                members.push_back(member);
            }
        }
        widen_joins(blocks);
        mend_cutters(blocks);
        for (graph_member* member : members) {
            member->survey();
        }
    } catch (const std::exception& fault) {
        // An exception here would leave all the other threads waiting for this one.
        d_logger->error("cannot fit the stock blocks of this flowgraph to pulses: {}",
                        fault.what());
    }
    return true;
}

bool graph_member::stop()
{
    const std::lock_guard held(members_mutex);
    d_started = false;
    return true;
}

bool graph_member::fed_by_us(int port)
{
    return is_ours(wiring::writer_of({ this, port }).block);
}

} // namespace gr::ifc
