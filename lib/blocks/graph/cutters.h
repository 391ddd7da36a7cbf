// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <vector>

namespace gr::ifc {

/*!
 * \brief Make the stock blocks that drop items, copy and skiphead, safe for pulse
 * streams.
 *
 * A disabled copy passes the tags of the items that it drops, and ever after puts tags on
 * the wrong items. Both blocks lose the tag that holds the first pulses after a cut. Each
 * of them that carries pulses to or from one of our \p blocks gets a buffer that sets its
 * tags right.
 */
void mend_cutters(const std::vector<gr::block*>& blocks);

} // namespace gr::ifc
