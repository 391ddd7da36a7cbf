// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

#include <array>
#include <stdexcept>

namespace gr::ifc::kernel {

//! |x|
std::unique_ptr<operation> make_absolute();
//! I and Q to the square root of I^2 + Q^2.
std::unique_ptr<operation> make_magnitude();

//! An operator that has one operand, and no settings but the method and the threshold.
struct unary_row {
    const char* name;  //!< of its array function and its command
    const char* block; //!< the name of its block
    std::unique_ptr<operation> (&of_real)();
    std::unique_ptr<operation> (*of_complex)(); //!< takes I and Q; null if it has none
    const char* result;                         //!< what it computes of a signal A
};

//! The names that unary_operator takes. operators.h has the table of all operators.
inline constexpr std::array unary_operators = {
    unary_row{ "abs", "absolute", make_absolute, make_magnitude, "|A|" },
};

//! \throws std::invalid_argument if no row has this name.
inline const unary_row& find_unary(const std::string& name)
{
    for (const unary_row& row : unary_operators) {
        if (name == row.name) {
            return row;
        }
    }
    throw std::invalid_argument("there is no unary operator \"" + name + '"');
}

} // namespace gr::ifc::kernel
