// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/kernel/circuit.h>
#include <gnuradio/ifc/kernel/params.h>

namespace gr::ifc {

//! The bit-true model of a circuit on pulse streams, with its latency taken off. An
//! overflow is tagged ifc_saturated.
class hardware_model : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<hardware_model>;

    /*!
     * \param input the converter that the inputs must come from. Its clock is the tick
     * \param output the converter that the result is from
     */
    static sptr make(const kernel::circuit_plan& plan,
                     const kernel::train_params& input,
                     const kernel::train_params& output);
};

} // namespace gr::ifc
