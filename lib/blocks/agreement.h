// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>

#include <map>
#include <optional>
#include <vector>

namespace gr::ifc {

/*!
 * Checks that the inputs of a block share one rate. They arrive out of step, so each
 * one's changes are kept until all have reached that item.
 */
class agreement
{
public:
    agreement(size_t ports, kernel::reporter report);

    //! From \p item on, \p port has this rate.
    void note_rate(size_t port, int64_t item, double samp_rate);
    //! Compare the inputs at all noted items before \p item.
    void check_before(int64_t item);

private:
    struct change {
        size_t port;
        double samp_rate;
    };

    void compare() const;

    kernel::reporter d_report;
    std::multimap<int64_t, change> d_changes;
    std::vector<std::optional<double>> d_rates;
};

} // namespace gr::ifc
