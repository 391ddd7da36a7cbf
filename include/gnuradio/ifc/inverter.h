// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! 1 over its input. For the negative, use the negator.
class inverter : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<inverter>;

    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    //! \param limit where a quotient would be larger, as it is when the divisor is
    //!     silent, it saturates at this amplitude, and that is reported (V)
    static sptr make(
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        double limit = 100.0);

    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
    double limit() const { return argument("limit").number(); }
    void set_limit(double limit) { set_argument("limit", limit); }
};

} // namespace gr::ifc
