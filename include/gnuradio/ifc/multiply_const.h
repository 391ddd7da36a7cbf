// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>

namespace gr::ifc {

//! A pulse train times a constant.
class multiply_const : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<multiply_const>;

    /*!
     * \param k the factor
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in volt-seconds; none for the first input's
     */
    static sptr make(double k,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);

    virtual double k() const = 0;
    //! From any thread. \throws std::invalid_argument unless \p k is finite.
    virtual void set_k(double k) = 0;
};

} // namespace gr::ifc
