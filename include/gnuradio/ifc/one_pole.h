// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! A one-pole low-pass, like an RC circuit. Its gain is 1 at DC, and falls by 20 dB a
//! decade above the cutoff.
class one_pole : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<one_pole>;

    //! \param cutoff where the response is 3 dB down (Hz)
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    static sptr make(
        double cutoff,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt);

    double cutoff() const { return argument("cutoff").number(); }
    void set_cutoff(double cutoff) { set_argument("cutoff", cutoff); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
