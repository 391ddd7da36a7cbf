// SPDX-License-Identifier: GPL-3.0-or-later
#include "agreement.h"
#include "radio_tags.h"

#include <cmath>

namespace gr::ifc {

agreement::agreement(size_t ports, kernel::reporter report)
    : d_report(std::move(report)), d_rates(ports), d_clocks(ports)
{
}

void agreement::note_rate(size_t port, int64_t item, double samp_rate)
{
    d_changes.emplace(item, change{ port, samp_rate, std::nullopt });
}

void agreement::note_clock(size_t port, const kernel::anchor& clock)
{
    d_changes.emplace(clock.item, change{ port, std::nullopt, clock });
}

void agreement::check_before(int64_t item)
{
    while (!d_changes.empty() && d_changes.begin()->first < item) {
        const int64_t now = d_changes.begin()->first;
        const auto [begin, end] = d_changes.equal_range(now);
        for (auto it = begin; it != end; ++it) {
            const change& c = it->second;
            if (c.samp_rate) {
                d_rates[c.port] = c.samp_rate;
            } else {
                d_clocks[c.port] = c.clock;
            }
        }
        d_changes.erase(begin, end);
        if (compare_rates()) {
            compare_clocks(now);
        }
    }
}

bool agreement::compare_rates() const
{
    size_t first = 0;
    double expected = 0;
    for (size_t port = 0; port < d_rates.size(); port++) {
        const double rate = d_rates[port].value_or(expected);
        if (expected == 0) {
            first = port;
            expected = rate;
        } else if (std::abs(rate - expected) > 1e-9 * expected) {
            d_report(
                kernel::severity::error,
                "rates",
                "the inputs have different sample rates (" + kernel::show(expected) +
                    " Hz on input " + std::to_string(first) + ", " + kernel::show(rate) +
                    " Hz on input " + std::to_string(port) +
                    "), so their items are not the same times; resample before encoding");
            return false;
        }
    }
    return true;
}

void agreement::compare_clocks(int64_t item) const
{
    size_t first = 0;
    std::optional<kernel::wall_time> expected;
    for (size_t port = 0; port < d_clocks.size(); port++) {
        const std::optional<kernel::anchor>& clock = d_clocks[port];
        if (!clock) {
            continue;
        }
        if (!expected) {
            first = port;
            expected = clock->at(item);
        }
        const double offset = clock->at(item).since(*expected);
        if (is_another_sample(offset, clock->samp_rate)) {
            d_report(kernel::severity::warning,
                     "clocks",
                     "the inputs' clocks disagree: at item " + std::to_string(item) +
                         ", rx_time on input " + std::to_string(port) + " is " +
                         kernel::show(std::abs(offset)) + " s " +
                         (offset > 0 ? "ahead of" : "behind") + " input " +
                         std::to_string(first) +
                         ". They are combined item for item; synchronise the radios, or "
                         "delay the input that is ahead");
        }
    }
}

} // namespace gr::ifc
