// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/codec/tag_writer.h>

#include "model/vectorized.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::ifc::codec {

using kernel::event;
using kernel::pulse_queue;
using kernel::severity;

namespace {

//! Zeros without tags may be a stock delay filling up. This many are reported anyway.
constexpr int64_t longest_untagged_silence = 1 << 22;

} // namespace

tag_reader::tag_reader(std::string name, kernel::reporter report, int64_t first_item)
    : d_name(std::move(name)),
      d_report(std::move(report)),
      d_item(first_item),
      d_first_item(first_item)
{
}

void tag_reader::read(const int8_t* items,
                      int64_t n,
                      const std::vector<tag_t>& tags,
                      pulse_queue& train,
                      std::vector<tag_t>& found)
{
    for (const tag_t& tag : tags) {
        const auto offset = static_cast<int64_t>(tag.offset);
        if (tag.key != pulses_key() || offset < d_item || offset >= d_item + n) {
            continue;
        }
        d_seen = true;
        batch b;
        try {
            b = from_pmt(tag.value, d_description);
        } catch (const std::invalid_argument& fault) {
            d_skipped = true;
            d_report(severity::error,
                     "malformed " + d_name,
                     d_name + " has a malformed pulse tag at item " +
                         std::to_string(offset) + ": " + fault.what() +
                         ". Such tags read as silence");
            continue;
        }
        if (d_check && items) {
            d_check->compare(items, d_item, offset);
        }
        accept(b, offset, train, found);
    }
    if (d_check && items) {
        d_check->compare(items, d_item, d_item + n);
        // A tag that shows a loss explains it better, and comes within a heartbeat.
        if (const auto wrong = d_check->first_wrong();
            wrong && d_skew && *wrong + heartbeat < d_item + n) {
            report_astray(std::max(*wrong + heartbeat, d_item), found);
        }
    }

    if (!d_seen && items && !d_untagged_since &&
        std::any_of(items, items + n, [](int8_t item) { return item != 0; })) {
        d_untagged_since = d_item + n;
    }
    d_item += n;
    train.horizon = static_cast<double>(d_item - train.origin);
    if (!d_seen && (d_item - d_untagged_since.value_or(d_item) > heartbeat ||
                    d_item - d_first_item > longest_untagged_silence)) {
        report_untagged();
    }
}

void tag_reader::close(pulse_queue& train)
{
    train.closed = true;
    train.drop_after(train.horizon); // a stream that was cut has tags that reach further
    if (!d_seen && d_item > d_first_item) {
        report_untagged();
    }
    // The last item also counts the pulses at the very end of the train.
    if (d_check && d_skew && d_check->first_wrong().value_or(d_item) < d_item - 1) {
        std::vector<tag_t> too_late;
        report_astray(d_item, too_late);
    }
}

void tag_reader::report_astray(int64_t offset, std::vector<tag_t>& found)
{
    const std::optional<int64_t> wrong = d_check ? d_check->first_wrong() : std::nullopt;
    if (!wrong || std::exchange(d_astray, wrong) == wrong || d_skipped) {
        return;
    }
    found.push_back(make_tag(offset, gap_key(), pmt::PMT_T));
    d_report(
        severity::warning,
        "lost " + d_name,
        d_name + " has items that its pulse tags do not describe, from item " +
            std::to_string(*wrong) +
            ". Only the tags are read, so the signal is wrong there; each such place "
            "is tagged ifc_gap. Select, mute or change the signal with IFC blocks, or "
            "before the encoder");
}

void tag_reader::report_untagged() const
{
    d_report(severity::error,
             "untagged " + d_name,
             d_name +
                 " has no pulse tags, and reads as silence. Feed it from an IFC block; "
                 "ZeroMQ blocks need Pass Tags, and stock file blocks lose the tags");
}

bool tag_reader::follows(const batch& b, int64_t offset, const pulse_queue& train) const
{
    const double first = b.event      ? b.event_time
                         : b.size > 0 ? b.times[0]
                                      : kernel::infinity;
    const double time = static_cast<double>(offset - train.origin) + first;
    return !d_skipped && (!b.item || !d_skew || *b.item - offset == *d_skew) &&
           (!b.count || !d_count || *b.count == *d_count) &&
           (train.size() == 0 || train.times.back() <= time) &&
           (train.marks.empty() || train.marks.back().time <= time);
}

void tag_reader::accept(const batch& b,
                        int64_t offset,
                        pulse_queue& train,
                        std::vector<tag_t>& found)
{
    const auto base = static_cast<double>(offset - train.origin);
    const bool restarts = b.event && *b.event != event::change;
    const bool lost = d_params && !follows(b, offset, train);
    const auto note = [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
        found.push_back(make_tag(offset, key, value));
    };

    // One outage is one gap, also where the items showed it before this tag did.
    const bool counted = d_check && d_astray && d_astray == d_check->first_wrong();
    if (d_check) {
        if (!lost && b.item) {
            report_astray(offset, found);
        }
        if (lost || !d_params) {
            d_check->restart();
        }
        d_check->expect(b);
    }
    if (lost) {
        train.drop_after(std::nextafter(base, -kernel::infinity));
        if (!counted) {
            note(gap_key(), pmt::PMT_T);
        }
        if (!d_skipped) {
            d_report(severity::warning,
                     "lost " + d_name,
                     d_name + " lost items or pulse tags before item " +
                         std::to_string(offset) + "; each such place is tagged ifc_gap");
        }
    }
    const bool joins = !d_params || lost || d_params->samp_rate != b.params.samp_rate;
    if (restarts || joins) {
        const double time = restarts ? b.event_time : 0;
        const double lead = std::max(time - b.previous.value_or(time), 0.0);
        const event kind = lost ? event::gap : restarts ? *b.event : event::start;
        train.drop_after(base + time);
        kernel::train_params params = b.params;
        if (!restarts && params.grid > 0) {
            params.grid_phase = b.grid_time / params.samp_rate;
        }
        train.add_mark(kind, base + time, params, lead);
    } else if (b.params.for_change() != d_params->for_change()) {
        const double time = base + b.event_time;
        const double queued = train.size() > 0 ? train.times.back() : time;
        const double marked = train.marks.empty() ? time : train.marks.back().time;
        train.add_mark(
            event::change, std::max({ time, queued, marked }), b.params.for_change());
    }

    if (b.rx_time) {
        if (joins && !restarts) {
            note(pmt::intern("rx_time"), to_pmt(*b.rx_time));
            note(pmt::intern("rx_rate"), pmt::from_double(b.params.samp_rate));
        }
        if (!d_anchor || d_anchor->samp_rate != b.params.samp_rate ||
            std::abs(b.rx_time->since(d_anchor->at(offset))) > 1e-12) {
            d_anchor = kernel::anchor{ offset, *b.rx_time, b.params.samp_rate };
            train.anchors.push_back(*d_anchor);
        }
    }

    double* times = train.times.room(b.size);
    kernel::vectorized([=, from = b.times, n = b.size] {
        for (size_t i = 0; i < n; i++) {
            times[i] = base + from[i];
        }
    });
    train.times.commit(b.size);
    train.polarities.append(b.polarities, b.size);

    d_params = b.params;
    d_hints = b.hints;
    d_skipped = false;
    d_skew = b.item ? std::optional(*b.item - offset) : std::nullopt;
    d_count = b.count ? std::optional(*b.count + b.size) : std::nullopt;
}

} // namespace gr::ifc::codec
