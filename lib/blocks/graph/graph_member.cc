// SPDX-License-Identifier: GPL-3.0-or-later
#include "graph_member.h"
#include "base/log_once.h"
#include "changes/changes.h"
#include "survey/carriers.h"

#include <algorithm>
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
        fit(blocks);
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

void graph_member::fit(const std::vector<gr::block*>& blocks)
{
    std::map<wiring::port, double> sizes;
    for (const input_pair& pair : input_pairs(blocks)) {
        auto* member = dynamic_cast<graph_member*>(pair.join);
        if (member && member->reads_ahead()) {
            member->allow_lead(pair);
        } else if (pair.through_us) {
            // As many items again serve the stock blocks that do not say what they hold.
            double& size = sizes[wiring::writer_of({ pair.join, pair.early })];
            size = std::max(size, 2 * pair.lag);
            if (pair.last) {
                pair.last->watch(pair);
            }
        }
    }
    std::set<gr::block*> cutters;
    for (gr::block* carrier : carriers_among(blocks)) {
        if (is_cutter(*carrier)) {
            cutters.insert(carrier);
        }
    }
    changes(log_once(d_logger)).replace_buffers(sizes, cutters);
}

bool graph_member::stop()
{
    const std::lock_guard held(members_mutex);
    d_started = false;
    return true;
}

codec::tag_reader graph_member::reader_for(int port, const kernel::reporter& report)
{
    const std::set<gr::block*> carriers = carriers_before({ this, port });
    std::string advice;
    for (const gr::block* carrier : carriers) {
        const std::string more = changes(report).advice_on(*carrier);
        advice += more.empty() ? "" : ". " + more;
    }
    codec::tag_reader reader(
        "input " + std::to_string(port),
        [=](kernel::severity level,
            const std::string& topic,
            const std::string& message) { report(level, topic, message + advice); });
    if (!carriers.empty()) {
        reader.check_items();
    }
    return reader;
}

} // namespace gr::ifc
