// SPDX-License-Identifier: GPL-3.0-or-later
#include "chunks.h"

#include <gnuradio/ifc/file/arrays.h>
#include <gnuradio/ifc/file/writer.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::file {

using kernel::pulse_queue;

namespace {

//! Gathers one rail's parts into a train whose origin is 0.
struct rail_gatherer {
    pulse_queue train;
    rail_clock clock;
    std::optional<double> center_freq;
    bool retuned = false;
    bool joined = false; //!< until then, marks have their indices in the file

    void add(const part& piece, bool wanted, double start, double stop)
    {
        const pulse_queue& from = piece.train;
        if (wanted && !joined) {
            join(piece);
        }
        for (kernel::mark m : from.marks) {
            clock.follow(m, from.origin);
            m.time = instant{ from.origin, m.time }.from(0);
            m.index = joined ? m.index - from.first + train.size() : m.index;
            train.marks.push_back(m);
        }
        train.anchors.insert(
            train.anchors.end(), from.anchors.begin(), from.anchors.end());
        for (const tuning& change : piece.tunings) {
            const double time =
                clock.rate > 0 ? clock.seconds(static_cast<double>(change.item)) : 0;
            if (!center_freq || time <= std::max(start, 0.0)) {
                center_freq = change.center_freq;
            }
            retuned = retuned || (time < stop && center_freq != change.center_freq);
        }
        if (joined) {
            std::transform(from.times.begin(),
                           from.times.end(),
                           train.times.room(from.size()),
                           [&](double time) {
                               return instant{ from.origin, time }.from(0);
                           });
            train.times.commit(from.size());
            train.polarities.append(from.polarities.begin(), from.size());
        }
    }

    void join(const part& piece)
    {
        joined = true;
        if (piece.previous && !train.marks.empty()) {
            train.push(piece.previous->time.from(0), piece.previous->polarity);
        }
        for (kernel::mark& m : train.marks) {
            m.index = m.index < piece.train.first ? 0 : train.size();
        }
    }
};

//! Returns false if the file ended first.
bool gather(chunk_input& input,
            std::vector<rail_gatherer>& rails,
            double start,
            double stop)
{
    const auto started = [](const rail_gatherer& rail) {
        return !rail.train.marks.empty();
    };
    while (input.next(start)) {
        for (const part& piece : input.parts()) {
            rails[piece.rail].add(
                piece, input.end_seconds().second >= start, start, stop);
        }
        const double reached = input.end_seconds().first;
        if (reached > stop && std::all_of(rails.begin(), rails.end(), started)) {
            return true;
        }
    }
    return false;
}

} // namespace

void save(const std::string& path,
          const header& head,
          const std::vector<kernel::train_view>& trains)
{
    expect(head.in_seconds() && trains.size() == head.rails(),
           "each rail must have one array");
    writer out(path, head);
    std::vector<kernel::train_feed> feeds(trains.begin(), trains.end());
    std::vector<pulse_queue> queues(trains.size());
    std::vector<pulse_queue*> rails;
    rails.reserve(queues.size());
    for (pulse_queue& queue : queues) {
        queue.horizon = -kernel::infinity;
        rails.push_back(&queue);
    }
    for (double behind = -kernel::infinity; behind < kernel::infinity; out.write(rails)) {
        double least = kernel::infinity;
        for (size_t i = 0; i < queues.size(); i++) {
            pulse_queue& queue = queues[i];
            if (!queue.closed && (queue.horizon <= behind || queue.size() < 1024)) {
                feeds[i].next(queue);
            }
            least = queue.closed ? least : std::min(least, queue.horizon);
        }
        behind = least;
    }
    out.close();
}

contents load(const std::string& path, double start, double stop)
{
    chunk_input input(path);
    contents all{ input.head(), {}, false, {} };
    start -= all.head.origin;
    stop -= all.head.origin;
    std::vector<rail_gatherer> rails(all.head.rails());
    for (rail_gatherer& rail : rails) {
        rail.center_freq = all.head.center_freq;
    }
    bool whole = false;
    try {
        whole = !gather(input, rails, start, std::max(start, stop)) &&
                input.missing().empty();
    } catch (const format_error&) {
        // The slack lets the rounded time that the message gives serve as the stop.
        const double intact = input.end_seconds().first;
        if (!(stop <= intact + 1e-9 * std::abs(all.head.origin + intact))) {
            throw;
        }
    }
    all.missing = input.missing();

    all.head.arrays.resize(rails.size());
    for (size_t i = 0; i < rails.size(); i++) {
        rail_gatherer& rail = rails[i];
        pulse_queue& train = rail.train;
        array_info& array = all.head.arrays[i];
        if (!rail.joined) {
            rail.join({});
        }
        train.closed = true;
        train.horizon = input.end().from(0);
        if (input.head().in_seconds()) {
            array.open_ended = array.open_ended && whole;
            train.horizon =
                whole ? array.end : std::clamp(train.horizon, array.start, array.end);
        } else {
            array.anchors = kernel::convert_to_seconds(train);
            array.center_freq = rail.center_freq;
            if (!train.marks.empty()) {
                array.start = train.marks.front().time;
                array.samp_rate = train.marks.front().params.samp_rate;
            }
        }
        array.end = train.horizon;
        all.retuned = all.retuned || rail.retuned;
        all.trains.push_back(std::move(train));
    }
    return all;
}

} // namespace gr::ifc::file
