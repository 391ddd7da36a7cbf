// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! Automatic gain control, as GNU Radio's agc. I and Q share one gain, which stands still
//! in a pause.
class agc : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<agc>;

    //! \param rate how far the gain moves in a sample, for each volt that the output is
    //!     off
    //! \param reference the mean size of the output that it aims for (V)
    //! \param gain where the gain begins, or goes on from once this is changed
    //! \param max_gain the highest gain; 0 for no limit
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, the output is
    //!     steady, also for sparse inputs
    //! \param iq takes and gives I and Q, not one signal
    static sptr make(
        double rate = 0.0001,
        double reference = 1.0,
        double gain = 1.0,
        double max_gain = 65536.0,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        bool iq = false);

    double rate() const { return argument("rate").number(); }
    void set_rate(double rate) { set_argument("rate", rate); }
    double reference() const { return argument("reference").number(); }
    void set_reference(double reference) { set_argument("reference", reference); }
    double gain() const { return argument("gain").number(); }
    void set_gain(double gain) { set_argument("gain", gain); }
    double max_gain() const { return argument("max_gain").number(); }
    void set_max_gain(double max_gain) { set_argument("max_gain", max_gain); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
