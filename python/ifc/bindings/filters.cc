// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "numbers.h"

#include <gnuradio/ifc/delay_line.h>
#include <gnuradio/ifc/fir.h>
#include <gnuradio/ifc/one_pole.h>
#include <gnuradio/ifc/weighted_adder.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

fir::sptr make_fir_block(const number_list& taps,
                         double spacing,
                         const std::string& method,
                         std::optional<double> threshold)
{
    return fir::make(real_list("taps", taps), spacing, method, threshold);
}

weighted_adder::sptr make_weighted_block(const number_list& weights,
                                         const std::string& method,
                                         std::optional<double> threshold)
{
    return weighted_adder::make(real_list("weights", weights), method, threshold);
}

//! Bind a block whose constructor takes \p own arguments, and then the usual two.
template <class Block, class Make, class... Arguments>
void bind_filter(py::module_& m,
                 Make make,
                 const char* name,
                 const char* summary,
                 const std::string& about_own,
                 Arguments... own)
{
    const std::string doc =
        "Args:\n" + about_own +
        "    method: how the input is read, as for ifc.add.\n"
        "    threshold: of the output, in volt-seconds; None for the first input's.\n";
    block_class<Block>(m, name, summary)
        .def(py::init(make),
             own...,
             "method"_a = "auto",
             "threshold"_a = py::none(),
             doc.c_str());
}

void bind_filters(py::module_& m)
{
    block_class<delay_line>(m, "delay_line", "The same pulses, later.")
        .def(py::init(&delay_line::make),
             "seconds"_a,
             "seconds is the delay: 0 or more, fractions of a sample included.");
    bind_filter<weighted_adder>(m,
                                &make_weighted_block,
                                "weighted_adder",
                                "The sum of pulse streams, each times its weight.",
                                "    weights: one for each input.\n",
                                "weights"_a);
    bind_filter<fir>(m,
                     &make_fir_block,
                     "fir",
                     "An FIR filter: the sum of taps[k] * x(t - k * spacing).",
                     "    taps: real, designed for a sample rate of 1 / spacing.\n"
                     "    spacing: the time between taps, in seconds.\n",
                     "taps"_a,
                     "spacing"_a);
    bind_filter<one_pole>(m,
                          &one_pole::make,
                          "one_pole",
                          "A one-pole low-pass, like an RC circuit.",
                          "    cutoff: where the response is 3 dB down, in Hz.\n",
                          "cutoff"_a);
}

const submodule filters_module("filters", bind_filters);

} // namespace
} // namespace gr::ifc::bindings
