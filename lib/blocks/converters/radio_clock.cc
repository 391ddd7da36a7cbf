// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio_clock.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc {

namespace {

/*
 * SoapyRTLSDR 0.3.3 stamps each USB buffer with the bytes before it, two for a sample,
 * and counts samples only inside one. With B samples a buffer, sample n reads n + B * (n
 * / B).
 */
constexpr int64_t usb_block = 256;
constexpr int64_t longest_usb_buffer = 1 << 20;
//! Such a clock begins at 0, so it never reads as a date.
constexpr uint64_t first_date = 1'000'000'000;

} // namespace

bool radio_clock::read(const reading& tag, const sample_path::effect& path)
{
    d_last = tag;
    if (!d_anchor) {
        set(tag, tag.time);
        return false;
    }
    if (d_usb_buffer > 0) {
        return read_at_double_speed(tag, path);
    }
    if (agrees(tag, path)) {
        return false;
    }
    if (shows_double_speed(tag, path)) {
        d_report(kernel::severity::warning,
                 "double speed",
                 "the radio's clock runs at twice the speed of its samples, as that of "
                 "SoapyRTLSDR 0.3.3 does; counting samples instead");
        return false;
    }
    set(tag, tag.time);
    return true;
}

void radio_clock::change_rate(int64_t item,
                              double samp_rate,
                              const sample_path::effect& path)
{
    if (!d_anchor) {
        return;
    }
    // The count carries the rounding of the old rate, which may be many items of the new.
    const bool read = d_last.item == item;
    const bool counted = !read || d_usb_buffer > 0;
    const double rounding =
        path.slack + path.drift * static_cast<double>(item - d_anchor->item);
    d_doubt = counted ? d_doubt + rounding / d_anchor->samp_rate : 0;
    d_earliest = d_latest = 0;
    d_anchor =
        kernel::anchor{ item, counted ? d_anchor->at(item) : d_last.time, samp_rate };
    d_raw = { item, read ? d_last.time : d_anchor->time, samp_rate };
}

void radio_clock::set(const reading& tag, const kernel::wall_time& time)
{
    d_anchor = kernel::anchor{ tag.item, time, tag.samp_rate };
    d_raw = { tag.item, tag.time, tag.samp_rate };
    d_earliest = d_latest = d_doubt = 0;
}

bool radio_clock::agrees(const reading& tag, const sample_path::effect& path)
{
    const kernel::anchor clock = d_anchor.value_or(d_raw);
    const double offset = tag.time.since(clock.at(tag.item));
    const double earliest = std::min(d_earliest, offset * tag.samp_rate);
    const double latest = std::max(d_latest, offset * tag.samp_rate);
    const double unexplained = std::max(latest - earliest - path.slack, 0.0);
    const double drift = path.drift * static_cast<double>(tag.item - clock.item);
    const double radio_rate = tag.samp_rate / std::min(path.ratio, 1.0);
    if (is_another_sample(std::max((unexplained - drift) / tag.samp_rate - d_doubt, 0.0),
                          radio_rate)) {
        return false;
    }
    if (path.slack == 0 || d_doubt > 0 ||
        is_another_sample(unexplained / tag.samp_rate, radio_rate)) {
        d_anchor = kernel::anchor{ tag.item, tag.time, tag.samp_rate };
        d_earliest = d_latest = d_doubt = 0;
    } else { // the count of samples is better than a reading that was moved
        d_earliest = earliest;
        d_latest = latest;
    }
    return true;
}

bool radio_clock::shows_double_speed(const reading& tag, const sample_path::effect& path)
{
    const double samples = static_cast<double>(tag.item - d_raw.item) / path.ratio;
    const double ticks = tag.time.since(d_raw.time) * tag.samp_rate / path.ratio;
    const double margin = path.slack / path.ratio + path.drift * samples + 0.5;
    for (int64_t size = longest_usb_buffer; tag.time.seconds < first_date && size > 0;
         size -= usb_block) {
        const auto buffer = static_cast<double>(size);
        const double whole = std::floor((ticks + 0.5) / (2 * buffer)) * buffer;
        const double inside = ticks - 2 * whole;
        // An overflow can look the same by chance, but it ends at the edge of a buffer.
        const bool no_overflow =
            tag.retuned || (inside > 0.5 && size >= 4096 && (size & (size - 1)) == 0);
        if (whole > 0 && inside < buffer && no_overflow &&
            std::abs(whole + inside - samples) <= margin) {
            d_usb_buffer = buffer; // the smallest that fits is kept
        }
    }
    return d_usb_buffer > 0;
}

bool radio_clock::read_at_double_speed(const reading& tag,
                                       const sample_path::effect& path)
{
    // In our items. The clock is never ahead of twice the count, or behind the count.
    const auto counted = static_cast<double>(tag.item - d_raw.item);
    const double ticks = tag.time.since(d_raw.time) * tag.samp_rate;
    const double margin =
        2 * (path.slack + path.drift * counted) + d_usb_buffer * path.ratio;
    if (ticks >= counted - margin && ticks <= 2 * counted + margin) {
        return false;
    }
    const double lost = std::max(ticks / 2 - counted, 0.0) / path.ratio;
    const kernel::wall_time counted_time = d_anchor.value_or(d_raw).at(tag.item);
    set(tag,
        counted_time.after(std::llround(std::min(lost, 0x1p62)),
                           tag.samp_rate / path.ratio));
    return true;
}

} // namespace gr::ifc
