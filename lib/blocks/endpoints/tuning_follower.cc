// SPDX-License-Identifier: GPL-3.0-or-later
#include "tuning_follower.h"

#include "base/radio_tags.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::ifc {

namespace {

std::optional<double> tuning_in(const tag_t& tag, const kernel::reporter& report)
{
    static const pmt::pmt_t key = pmt::intern("rx_freq");
    if (tag.key != key) {
        return std::nullopt;
    }
    try {
        const double freq = real_from_pmt("rx_freq", tag.value);
        if (!std::isfinite(freq)) {
            throw std::invalid_argument("rx_freq must be finite");
        }
        return freq;
    } catch (const std::invalid_argument& fault) {
        report_ignored(report, "rx_freq", tag.offset, fault.what());
        return std::nullopt;
    }
}

//! A radio tags its first sample, and filters move that tag by their delay. A first tag
//! that comes later than this is a retune, in a stream that was joined midway.
bool opens_the_stream(const tag_t& tag, double samp_rate)
{
    return static_cast<double>(tag.offset) < std::max(samp_rate, 4096.0);
}

} // namespace

std::optional<double>
tuning_follower::read(const tag_t& tag, double samp_rate, const kernel::reporter& report)
{
    std::optional<double> freq = tuning_in(tag, report);
    if (!freq) {
        return std::nullopt;
    }
    if (d_given && !d_opening) {
        const bool opens = opens_the_stream(tag, samp_rate);
        d_opening = opens ? freq : d_given;
        if (freq != d_given) {
            const std::string tagged = "the rx_freq of " + kernel::show(*freq) + " Hz";
            report(kernel::severity::warning,
                   "center_freq",
                   opens ? "recording center_freq, " + kernel::show(*d_given) +
                               " Hz, in place of " + tagged +
                               ", and moving retunes by the same difference; leave "
                               "center_freq out to record the tags as they are"
                         : "recording " + tagged + " at item " +
                               std::to_string(tag.offset) +
                               " as a retune, since the stream opened without that tag; "
                               "if it is stale, drop it with a Tag Gate");
        }
    }
    if (d_given && d_opening && d_opening != d_given) {
        freq = *d_given + (*freq - *d_opening);
    }
    const bool changed = freq != center_freq();
    d_tuned = freq;
    return changed ? freq : std::nullopt;
}

} // namespace gr::ifc
