// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! A formula of its inputs, such as sqrt(i*i + q*q) > level, fired once. It has + - * /
//! **, the comparisons < <= > >= that give 0 or 1, pi, and abs, sign, sqrt, exp, log,
//! log10, sin, cos, atan2, min, max, clip and where.
class formula : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<formula>;

    //! \param text the formula
    //! \param inputs a name for each input, in the order of the ports
    //! \param constants numbers, by name
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    //! \param limit where a quotient would be larger, as it is when the divisor is
    //!     silent, it saturates at this amplitude, and that is reported (V)
    static sptr make(
        const std::string& text,
        const std::vector<std::string>& inputs,
        const std::map<std::string, double>& constants = {},
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        double limit = 100.0);

    std::map<std::string, double> constants() const { return argument("constants").constants(); }
    void set_constants(const std::map<std::string, double>& constants) { set_argument("constants", constants); }
    double constant(const std::string& name) const { return constants().at(name); }
    void set_constant(const std::string& name, double value) { set_constants({ { name, value } }); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
    double limit() const { return argument("limit").number(); }
    void set_limit(double limit) { set_argument("limit", limit); }
};

} // namespace gr::ifc
