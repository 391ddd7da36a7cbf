// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/complex_multiplier.h>
#include <gnuradio/ifc/magnitude.h>
#include <gnuradio/ifc/magnitude_squared.h>
#include <gnuradio/ifc/oscillator.h>
#include <gnuradio/ifc/phase.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

//! Bind a block that makes one stream of I and Q.
template <class Block>
void bind_detector(py::module_& m,
                   const char* name,
                   const std::string& result,
                   const std::string& threshold = "volt-seconds; None for I's")
{
    const std::string summary = "I and Q pulse streams to the stream of " + result + ".";
    const std::string doc =
        "Args:\n    method: how the trains are read, as for ifc.add.\n"
        "    threshold: of the output, in " +
        threshold + ".\n";
    block_class<Block>(m, name, summary.c_str())
        .def(py::init(&Block::make),
             "method"_a = "auto",
             "threshold"_a = py::none(),
             doc.c_str());
}

void bind_mixing_blocks(py::module_& m)
{
    block_class<oscillator>(
        m,
        "oscillator",
        "The endless I and Q trains of amplitude * exp(j (2 pi frequency t + phase)).")
        .def(py::init([](double samp_rate,
                         std::optional<double> threshold,
                         std::optional<double> frequency,
                         double amplitude,
                         double phase,
                         double leak,
                         double refractory,
                         double clock,
                         std::optional<double> max_interval,
                         int pulses_per_tag,
                         const py::kwargs& more) {
                 if (!frequency) {
                     throw py::type_error("frequency must be given, in Hz");
                 }
                 const auto params =
                     kernel::with_max_interval({ samp_rate,
                                                 kernel::given_threshold(threshold),
                                                 leak,
                                                 refractory,
                                                 clock },
                                               max_interval);
                 return oscillator::from_params(
                     updated(params, more), *frequency, amplitude, phase, pulses_per_tag);
             }),
             "samp_rate"_a,
             "threshold"_a = py::none(),
             "frequency"_a = py::none(),
             "amplitude"_a = 1.0,
             "phase"_a = 0.0,
             "leak"_a = 0.0,
             "refractory"_a = 0.0,
             "clock"_a = 0.0,
             "max_interval"_a = py::none(),
             "pulses_per_tag"_a = codec::default_pulses_per_tag,
             R"(Args:
    frequency: in Hz, of either sign, and at most 16 times samp_rate.
    amplitude: in volts.
    phase: at item 0, in radians.

The other arguments are those of encoder_c.
)")
        .def("frequency", &oscillator::frequency, "The frequency, in Hz.")
        .def("set_frequency",
             &oscillator::set_frequency,
             "frequency"_a,
             "Change the frequency, from any thread. The phase runs on.");
    block_class<complex_multiplier>(
        m,
        "complex_multiplier",
        "I and Q pulse streams of a, then of b, to I and Q of their product.")
        .def(py::init(&complex_multiplier::make),
             "conjugate"_a = false,
             "method"_a = "auto",
             "threshold"_a = py::none(),
             R"(Args:
    conjugate: multiply by the conjugate of b.
    method: how the trains are read, as for ifc.add.
    threshold: of the outputs, in volt-seconds; None for the first input's.
)");
    bind_detector<magnitude_squared>(m, "magnitude_squared", "I^2 + Q^2");
    bind_detector<magnitude>(m, "magnitude", "the square root of I^2 + Q^2");
    bind_detector<phase>(
        m, "phase", "atan2(Q, I)", "radian-seconds; None for a steady train");
}

const submodule mixing_module("mixing", bind_mixing_blocks);

} // namespace
} // namespace gr::ifc::bindings
