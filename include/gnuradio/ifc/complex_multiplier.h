// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>

namespace gr::ifc {

/*!
 * \brief Multiplies two complex signals on pulses, firing once for each output.
 *
 * The inputs are I and Q of a, then I and Q of b. The outputs are I and Q of the product,
 * with the first input's parameters, and end with the shortest input.
 */
class complex_multiplier : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<complex_multiplier>;

    /*!
     * \param conjugate whether to multiply by the conjugate of b
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the outputs, in volt-seconds; none for the first input's
     */
    static sptr make(bool conjugate = false,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);
};

} // namespace gr::ifc
