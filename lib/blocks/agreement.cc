// SPDX-License-Identifier: GPL-3.0-or-later
#include "agreement.h"

#include <cmath>

namespace gr::ifc {

agreement::agreement(size_t ports, kernel::reporter report)
    : d_report(std::move(report)), d_rates(ports)
{
}

void agreement::note_rate(size_t port, int64_t item, double samp_rate)
{
    d_changes.emplace(item, change{ port, samp_rate });
}

void agreement::check_before(int64_t item)
{
    while (!d_changes.empty() && d_changes.begin()->first < item) {
        const auto [begin, end] = d_changes.equal_range(d_changes.begin()->first);
        for (auto it = begin; it != end; ++it) {
            d_rates[it->second.port] = it->second.samp_rate;
        }
        d_changes.erase(begin, end);
        compare();
    }
}

void agreement::compare() const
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
        }
    }
}

} // namespace gr::ifc
