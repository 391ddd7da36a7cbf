// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pieces.h>

#include <memory>
#include <vector>

namespace gr::ifc::kernel {

//! One signal for each port.
using signals = std::vector<piece_queue*>;

//! Pieces to pieces: the arithmetic between the readers and the firers.
class operation
{
public:
    virtual ~operation() = default;

    virtual size_t inputs() const = 0;
    virtual size_t outputs() const { return 1; }

    //! Called once, before apply(), with the time at which all the signals begin.
    virtual void begin(double /*time*/) {}
    /*!
     * Remove from \p in what can be worked out, and append the results to \p out. To keep
     * results independent of chunking, cut pieces only where the signals dictate.
     */
    virtual void apply(const signals& in, const signals& out) = 0;

    //! How far the inputs must be known beyond an output, in sample periods.
    virtual double look_ahead() const { return 0; }
    //! Move the origin of any stored times up by \p items.
    virtual void shift(double /*items*/) {}
};

//! Append a + b to \p out, as far as both are known, and remove that much from them.
void add_pieces(piece_queue& a, piece_queue& b, piece_queue& out);
//! Likewise a * b.
void multiply_pieces(piece_queue& a, piece_queue& b, piece_queue& out);

//! \throws std::invalid_argument for fewer than two inputs.
std::unique_ptr<operation> make_sum(int num_inputs);
std::unique_ptr<operation> make_product();

} // namespace gr::ifc::kernel
