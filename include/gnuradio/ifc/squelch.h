// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! Makes a train pause while it holds only noise, as an encoder's gate does. Behind a
//! channel filter it finds bursts that are too weak to stand out from the whole band.
class squelch : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<squelch>;

    //! \param gate how far over the noise floor it opens (dB)
    //! \param pre_roll kept before each burst (s)
    //! \param hang kept after it (s)
    //! \param gate_level an RMS level at which it opens instead (V)
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, the output is
    //!     steady, also for sparse inputs
    //! \param iq takes and gives I and Q, not one signal
    static sptr make(
        double gate = 6.0,
        double pre_roll = 0.001,
        double hang = 0.01,
        std::optional<double> gate_level = std::nullopt,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        bool iq = false);

    double gate() const { return argument("gate").number(); }
    void set_gate(double gate) { set_argument("gate", gate); }
    double hang() const { return argument("hang").number(); }
    void set_hang(double hang) { set_argument("hang", hang); }
    std::optional<double> gate_level() const { return argument("gate_level").optional(); }
    void set_gate_level(std::optional<double> gate_level) { set_argument("gate_level", gate_level); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
