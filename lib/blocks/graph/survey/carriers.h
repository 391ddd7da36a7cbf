// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "wiring.h"

#include <set>
#include <vector>

//! A carrier is a stock block that pulses pass through.
namespace gr::ifc {

//! Those that byte streams connect to the pulse ports of our blocks among \p blocks.
std::set<gr::block*> carriers_among(const std::vector<gr::block*>& blocks);
//! Those between the pulse port \p input and the blocks of ours before it.
std::set<gr::block*> carriers_before(const wiring::port& input);

//! Whether \p block is copy or skiphead, which drop items and spoil the tags after them.
bool is_cutter(const gr::block& block);

} // namespace gr::ifc
