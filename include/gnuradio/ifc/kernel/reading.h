// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>

#include <optional>
#include <string>

namespace gr::ifc::kernel {

enum class method {
    paper,      //!< an interval D stands for R / D, with R the reference train's period
    hold,       //!< an interval stands for the constant that would have made it
    smooth,     //!< an interval stands for a cubic, shaped by its neighbours
    bandlimited //!< the intervals stand for the band-limited signal that fits them best
};

//! How pulses are turned into a signal.
struct reading {
    method kind = method::hold;
    double bandwidth = 0; //!< Hz, for method::bandlimited

    //! \throws std::invalid_argument for a method that operators do not have.
    static reading for_operator(const std::string& name);
    //! \throws std::invalid_argument for an unknown method or a bad bandwidth.
    static reading for_reconstructor(const std::string& name,
                                     std::optional<double> bandwidth);

    /*!
     * The converter, in sample periods, that this method takes a train to come from.
     * The paper's has no leak, and the reference train's period for its threshold.
     */
    train_params model(const train_params& params, const context& where) const;
};

} // namespace gr::ifc::kernel
