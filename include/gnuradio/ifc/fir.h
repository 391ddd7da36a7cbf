// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! An FIR filter: the sum of taps[k] * x(t - k * spacing). Like scipy.signal.lfilter, it
//! begins from rest and ends with its input.
class fir : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<fir>;

    //! \param taps real, as from firdes or SciPy, for a sample rate of 1 / spacing
    //! \param spacing the time between taps, which need not be whole samples (s). With
    //!     none, it is one sample of the input
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    //! \param decimation keeps one sample in so many, and divides the sample rate
    static sptr make(
        const std::vector<double>& taps,
        std::optional<double> spacing = std::nullopt,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        int decimation = 1);

    std::vector<double> taps() const { return argument("taps").reals(); }
    void set_taps(const std::vector<double>& taps) { set_argument("taps", taps); }
    std::optional<double> spacing() const { return argument("spacing").optional(); }
    void set_spacing(std::optional<double> spacing) { set_argument("spacing", spacing); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
