// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! The first input less the second.
class subtractor : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<subtractor>;

    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    static sptr make(
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt);

    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
