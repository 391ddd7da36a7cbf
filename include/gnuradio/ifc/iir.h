// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! An IIR filter of second-order sections, as scipy.signal.sosfilt. An unstable filter is
//! refused.
class iir : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<iir>;

    //! \param sos a row of b0, b1, b2, a0, a1, a2 for each section, as SciPy's
    //!     output="sos" gives, for the input's sample rate
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    //! \param iq takes and gives I and Q, not one signal
    static sptr make(
        const std::vector<double>& sos,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        bool iq = false);

    std::vector<double> sos() const { return argument("sos").reals(); }
    void set_sos(const std::vector<double>& sos) { set_argument("sos", sos); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
