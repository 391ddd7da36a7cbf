// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! Takes DC out of a signal, as GNU Radio's dc_blocker. The signal comes out later by
//! length - 1 samples, or by twice that in the long form.
class dc_blocker : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<dc_blocker>;

    //! \param length of the moving averages (samples). A longer one makes a narrower
    //!     notch
    //! \param long_form takes four averages for a flatter response, not two
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    //! \param iq takes and gives I and Q, not one signal
    static sptr make(
        int length = 32,
        bool long_form = true,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        bool iq = false);

    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
