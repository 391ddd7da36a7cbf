// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>

namespace gr::ifc {

/*!
 * \brief Adds pulse trains, from their pulse times alone.
 *
 * The inputs may differ in everything but their sample rate. The output has the first
 * input's parameters, and ends with the shortest input.
 */
class adder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<adder>;

    /*!
     * \param num_inputs 2 or more
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the output, in volt-seconds; none for the first input's
     */
    static sptr make(int num_inputs = 2,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);
};

} // namespace gr::ifc
