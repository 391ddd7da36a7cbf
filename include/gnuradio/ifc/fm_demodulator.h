// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! The angle by which a complex signal turns in each sample, as GNU Radio's
//! quadrature_demod.
class fm_demodulator : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<fm_demodulator>;

    //! \param gain multiplies the radians. With samp_rate / (2π deviation), full
    //!     deviation gives 1
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, the output is
    //!     steady, also for sparse inputs
    static sptr make(
        double gain = 1.0,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt);

    double gain() const { return argument("gain").number(); }
    void set_gain(double gain) { set_argument("gain", gain); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
