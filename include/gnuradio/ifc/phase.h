// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! The phase of a complex signal, atan2(Q, I), from −π to π. Silence has the phase 0. A
//! threshold is in radian-seconds here.
class phase : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<phase>;

    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, the output is
    //!     steady, also for sparse inputs
    static sptr make(
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt);

    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
