// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/unary_operator.h>

namespace gr::ifc {

//! y(t) = |x(t)|: a full-wave rectifier on pulses.
struct absolute {
    using sptr = unary_operator::sptr;

    //! The arguments are those of unary_operator.
    static sptr make(const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt)
    {
        return unary_operator::make("abs", method, threshold);
    }
};

} // namespace gr::ifc
