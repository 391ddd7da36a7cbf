// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/seconds.h>

#include <tuple>
#include <vector>

namespace gr::ifc::bindings {

//! An ifc.Anchor: a time in the train, and the radio's whole seconds and fraction.
using anchor_row = std::tuple<double, uint64_t, double>;

inline std::vector<kernel::timed_anchor>
anchors_from_rows(const std::vector<anchor_row>& rows)
{
    std::vector<kernel::timed_anchor> anchors;
    anchors.reserve(rows.size());
    for (const auto& [time, seconds, fraction] : rows) {
        anchors.push_back({ time, { seconds, fraction } });
    }
    return anchors;
}

inline std::vector<anchor_row>
rows_from_anchors(const std::vector<kernel::timed_anchor>& anchors)
{
    std::vector<anchor_row> rows;
    rows.reserve(anchors.size());
    for (const kernel::timed_anchor& a : anchors) {
        rows.emplace_back(a.time, a.wall.seconds, a.wall.fraction);
    }
    return rows;
}

} // namespace gr::ifc::bindings
