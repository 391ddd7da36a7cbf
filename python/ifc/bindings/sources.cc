// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/constant_source.h>
#include <gnuradio/ifc/oscillator.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

void bind_sources(py::module_& m)
{
    block_class<constant_source>(
        m,
        "constant_source",
        "The endless train of a constant; of 1, the reference train.")
        .def(py::init([](double samp_rate,
                         std::optional<double> threshold,
                         double value,
                         double leak,
                         double refractory,
                         double clock,
                         std::optional<double> max_interval,
                         int pulses_per_tag,
                         const py::kwargs& more) {
                 const auto params =
                     kernel::with_max_interval({ samp_rate,
                                                 kernel::given_threshold(threshold),
                                                 leak,
                                                 refractory,
                                                 clock },
                                               max_interval);
                 return constant_source::from_params(
                     updated(params, more), value, pulses_per_tag);
             }),
             "samp_rate"_a,
             "threshold"_a = py::none(),
             "value"_a = 1.0,
             "leak"_a = 0.0,
             "refractory"_a = 0.0,
             "clock"_a = 0.0,
             "max_interval"_a = py::none(),
             "pulses_per_tag"_a = codec::default_pulses_per_tag,
             "value is in volts. The other arguments are those of encoder_f.")
        .def("value", &constant_source::value, "The constant, in volts.")
        .def("set_value",
             &constant_source::set_value,
             "value"_a,
             "Change the constant, from any thread.");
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
             "Change the frequency, from any thread. The phase runs on.")
        .def("amplitude", &oscillator::amplitude, "In volts.")
        .def("set_amplitude", &oscillator::set_amplitude, "amplitude"_a)
        .def("phase", &oscillator::phase, "In radians.")
        .def(
            "set_phase", &oscillator::set_phase, "phase"_a, "The tone jumps by as much.");
}

const submodule sources_module("sources", bind_sources);

} // namespace
} // namespace gr::ifc::bindings
