// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! The same signal at another threshold, or as a steady train. A larger threshold makes
//! fewer pulses. A smaller one cannot bring back lost detail.
class converter : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<converter>;

    //! \param threshold the area of one output pulse (V·s). With none, the output is
    //!     steady, also for sparse inputs
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    static sptr make(
        std::optional<double> threshold = std::nullopt,
        const std::string& method = "auto");

    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
