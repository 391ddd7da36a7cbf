// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::ifc::kernel {

enum class method {
    paper,       //!< an interval D stands for R / D, with R the reference train's period
    hold,        //!< an interval stands for the constant that would have made it
    smooth,      //!< an interval stands for a cubic, shaped by its neighbours
    bandlimited, //!< the intervals stand for the band-limited signal that fits them best
    exact,       //!< the intervals stand for the held samples that made them
    automatic,   //!< exact for a steady train, and hold for any other
    consistent   //!< the likeliest signal that would have made just these pulses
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

    //! Whether a train that begins with \p params is read as held samples.
    bool is_exact_for(const train_params& params, const context& where) const;

    /*!
     * The converter, in sample periods, that this method takes a train to come from.
     * The paper's has no leak, and the reference train's period for its threshold.
     */
    train_params model(const train_params& params, const context& where) const;
};

class reader;

//! One row of the table of methods.
struct method_row {
    const char* name;
    method kind;
    std::unique_ptr<reader> (&make)(reading, const context&, double start);
    //! It needs a bandwidth and gives point samples, so only reconstructors have it.
    bool needs_bandwidth;
    const char* label; //!< in Companion
    const char* meaning;
};

/*!
 * Every method, the default first. Names, readers, messages, the command line and
 * Companion's blocks all follow this table.
 */
const std::vector<method_row>& methods();

//! \throws std::logic_error if the table lacks \p kind.
const method_row& row_of(method kind);

} // namespace gr::ifc::kernel
