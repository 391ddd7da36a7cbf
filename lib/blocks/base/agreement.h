// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/ifc/kernel/pulses.h>

#include <map>
#include <optional>
#include <vector>

namespace gr::ifc {

/*!
 * Checks that the inputs of a block share one rate and one clock. They arrive out of
 * step, so each one's changes are kept until all have reached that item.
 */
class agreement
{
public:
    agreement(size_t ports, kernel::reporter report);

    //! From \p item on, \p port has this rate.
    void note_rate(size_t port, int64_t item, double samp_rate);
    //! From its item on, \p port has this clock.
    void note_clock(size_t port, const kernel::anchor& clock);
    //! Compare the inputs at all noted items before \p item.
    void check_before(int64_t item);

private:
    struct change {
        size_t port;
        std::optional<double> samp_rate;
        std::optional<kernel::anchor> clock;
    };

    bool compare_rates() const;
    void compare_clocks(int64_t item) const;

    kernel::reporter d_report;
    std::multimap<int64_t, change> d_changes;
    std::vector<std::optional<double>> d_rates;
    std::vector<std::optional<kernel::anchor>> d_clocks;
};

} // namespace gr::ifc
