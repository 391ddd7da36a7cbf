// SPDX-License-Identifier: GPL-3.0-or-later
#include "trains.h"

#include <gnuradio/ifc/delay_line.h>
#include <gnuradio/ifc/fir.h>
#include <gnuradio/ifc/kernel/filters.h>
#include <gnuradio/ifc/one_pole.h>
#include <gnuradio/ifc/weighted_adder.h>
#include <pybind11/complex.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

//! Taken as complex, since NumPy would drop an imaginary part with a mere warning.
using number_list = std::vector<std::complex<double>>;

std::vector<double> real_list(const std::string& name, const number_list& numbers)
{
    std::vector<double> reals;
    for (const std::complex<double>& number : numbers) {
        if (number.imag() != 0) {
            throw std::invalid_argument(
                name + " must be real, not complex; take I and Q one at a time");
        }
        reals.push_back(number.real());
    }
    return reals;
}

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
             "method"_a = "hold",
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

    m.def(
        "weighted",
        [](const number_list& numbers) {
            const std::vector<double> weights = real_list("weights", numbers);
            return recipe{ [=] { return kernel::make_weighted_sum(weights); } };
        },
        "weights"_a,
        "The sum of the operands, each times its weight.");
    m.def(
        "tapped",
        [](const number_list& numbers, double spacing) {
            const std::vector<double> taps = real_list("taps", numbers);
            return recipe{ [=] { return kernel::make_fir(taps, spacing); } };
        },
        "taps"_a,
        "spacing"_a,
        "The operand through an FIR filter.");
    m.def(
        "smoothed",
        [](double cutoff) {
            return recipe{ [=] { return kernel::make_one_pole(cutoff); } };
        },
        "cutoff"_a,
        "The operand through a one-pole low-pass.");
}

const submodule filters_module("filters", bind_filters);

} // namespace
} // namespace gr::ifc::bindings
