// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! The block of any row of kernel::unary_operators: one pulse stream in, and one out.
class unary_operator : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<unary_operator>;

    /*!
     * \param name the row's, such as "abs"
     * \param method how the train is read; see docs/reference/blocks.md
     * \param threshold of the output, in volt-seconds; none for the input's
     */
    static sptr make(const std::string& name,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);
};

} // namespace gr::ifc
