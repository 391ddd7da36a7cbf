// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/kernel/operation.h>

#include <optional>
#include <string>

namespace gr::ifc {

//! The first pulse train over the second. It saturates where that is near zero.
class divider : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<divider>;

    /*!
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in volt-seconds; none for the first input's
     * \param limit the amplitude at which the output saturates, in volts
     */
    static sptr make(const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt,
                     double limit = kernel::default_limit);
};

} // namespace gr::ifc
