// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gr_complex.h>

#include <optional>
#include <string>

namespace gr::ifc {

/*!
 * \brief Turns a pulse stream back into samples, one for each item.
 *
 * The complex one takes two pulse streams, I and Q. The rate, threshold and the rest come
 * with the pulses.
 */
template <class T>
class reconstructor : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<reconstructor<T>>;

    /*!
     * \param method how the train is read; see docs/reference/blocks.md
     * \param bandwidth of the signal, in Hz, for the method "bandlimited"
     */
    static sptr make(const std::string& method = "auto",
                     std::optional<double> bandwidth = std::nullopt);
};

using reconstructor_f = reconstructor<float>;
using reconstructor_c = reconstructor<gr_complex>;

} // namespace gr::ifc
