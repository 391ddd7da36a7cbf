// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "wiring.h"

#include <optional>
#include <string>
#include <vector>

namespace gr::ifc {

class graph_member;

/*!
 * \brief Two inputs of a join, which is a block with several.
 *
 * Our blocks hold items back. A stock join takes its inputs in step, so the early input
 * must be stored meanwhile. If its buffer fills first, and the branches come from one
 * source, that source stops for good.
 */
struct input_pair {
    gr::block* join = nullptr;
    int early = 0;
    int late = 0;
    double lag = 0;          //!< the most that the late one trails its sources, in items
    bool through_us = false; //!< blocks of ours cause some of that lag
    bool related = false;    //!< they have a source in common, or may have
    graph_member* last =
        nullptr; //!< if they can stall: our last block on the late branch

    //! If the early input is full and the late one empty, the cause and the remedy.
    std::optional<std::string> stall() const;
};

//! Every ordered pair of inputs among \p blocks.
std::vector<input_pair> input_pairs(const std::vector<gr::block*>& blocks);

} // namespace gr::ifc
