// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::ifc {

/*!
 * \brief Give each join among \p blocks room to wait for its slowest input.
 *
 * Our blocks hold items back. A stock block with several inputs takes them in step, so
 * the other inputs must be stored meanwhile. If their buffers fill first, and the
 * branches come from one source, that source stops for good.
 */
void widen_joins(const std::vector<gr::block*>& blocks);

//! A stock join, one input of which comes through our blocks and another from their
//! source.
class stall_watch
{
public:
    stall_watch(gr::block& join, int late, int early)
        : d_join(&join), d_late(late), d_early(early)
    {
    }

    //! If the early input is full and the late one empty, the cause and the remedy.
    std::optional<std::string> diagnosis() const;

private:
    gr::block* d_join;
    int d_late;
    int d_early;
};

} // namespace gr::ifc
