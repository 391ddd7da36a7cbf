// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

namespace gr::ifc::kernel {

/*!
 * \brief Builds one operation out of several.
 *
 * A processor then reads each input once and fires each result once, however many
 * operations lie between. A wire may feed any number of them, or none. An operation
 * learns of the starts and gaps of the train that leads to its input, through first
 * inputs.
 */
class composition
{
public:
    //! Signals, by number. The inputs come first.
    using wires = std::vector<size_t>;

    explicit composition(size_t inputs);

    wires inputs() const;
    /*!
     * Apply \p op to \p operands, and return its outputs.
     * \throws std::invalid_argument for the wrong number of operands, or for one that
     * has a time of its own: the output of an operation with operation_traits::sampling.
     */
    wires add(std::unique_ptr<operation> op, const wires& operands);
    //! \throws std::invalid_argument unless all \p results have one sampling.
    std::unique_ptr<operation> compose(const wires& results) &&;

private:
    friend class composite;

    struct node {
        std::unique_ptr<operation> op;
        wires operands;
        size_t first_output;
    };
    struct wire {
        size_t leader;           //!< the input whose marks it has
        operation_traits traits; //!< of all that lies before it
    };

    const wire& at(size_t number) const;

    size_t d_inputs;
    std::vector<node> d_nodes;
    std::vector<wire> d_wires;
};

} // namespace gr::ifc::kernel
