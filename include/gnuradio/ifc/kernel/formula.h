// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

#include <array>
#include <map>
#include <string>

namespace gr::ifc::kernel {

//! In bytes.
inline constexpr size_t longest_formula = 4096;
//! Of brackets, calls, signs and powers.
inline constexpr int deepest_formula = 64;
inline constexpr size_t most_formula_inputs = 64;

enum class opcode {
    input,
    constant,
    add,
    subtract,
    multiply,
    negate,
    scale_down, //!< division by a constant
    divide,
    power,
    less,
    less_equal,
    abs,
    sign,
    sqrt,
    exp,
    log,
    log10,
    sin,
    cos,
    atan2,
    min,
    max,
    where
};

const char* name_of(opcode code);

//! A function of the present levels of some signals, as steps that each give one value.
struct formula {
    struct step {
        opcode code;
        std::vector<size_t> operands; //!< earlier steps
        double value = 0;             //!< of a constant
    };

    size_t inputs = 0; //!< the first steps
    std::vector<step> steps;
    std::vector<size_t> results;
};

/*!
 * A formula with a result for each of \p texts. The values of \p constants do not change
 * which steps it has.
 * \throws std::invalid_argument with a message that points at the mistake.
 */
formula parse_formula(const std::vector<std::string>& texts,
                      const std::vector<std::string>& inputs,
                      const std::map<std::string, double>& constants = {});

struct formula_settings {
    //! Where a quotient saturates, and what stands for an infinity.
    double limit = default_limit;
    //! An encoder cannot fire in its last sample period, so that much silence at the end
    //! of an input is no cause to saturate.
    double sample_period = 1;
    std::optional<double> steady_grid; //!< see operation_traits
};

//! \throws std::invalid_argument for a bad limit.
std::unique_ptr<operation> make_formula(formula program,
                                        const formula_settings& settings = {});

} // namespace gr::ifc::kernel
