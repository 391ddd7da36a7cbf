// SPDX-License-Identifier: GPL-3.0-or-later
#include "trains.h"

#include <gnuradio/ifc/complex_multiplier.h>
#include <gnuradio/ifc/kernel/mixing.h>
#include <gnuradio/ifc/kernel/sinusoid.h>
#include <gnuradio/ifc/magnitude_squared.h>
#include <gnuradio/ifc/oscillator.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

void bind_mixing_blocks(py::module_& m)
{
    block_class<oscillator>(
        m,
        "oscillator",
        "The endless I and Q trains of amplitude * exp(j (2 pi frequency t + phase)).")
        .def(py::init(&oscillator::make),
             "samp_rate"_a,
             "threshold"_a,
             "frequency"_a,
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
             "method"_a = "hold",
             "threshold"_a = py::none(),
             R"(Args:
    conjugate: multiply by the conjugate of b.
    method: how the trains are read, as for ifc.add.
    threshold: of the outputs, in volt-seconds; None for the first input's.
)");
    block_class<magnitude_squared>(
        m, "magnitude_squared", "I and Q pulse streams to the stream of I^2 + Q^2.")
        .def(py::init(&magnitude_squared::make),
             "method"_a = "hold",
             "threshold"_a = py::none(),
             R"(Args:
    method: how the trains are read, as for ifc.add.
    threshold: of the output, in volt-seconds; None for I's.
)");
}

std::pair<train, train> oscillate(double frequency,
                                  double amplitude,
                                  double phase,
                                  const kernel::train_params& params,
                                  double start,
                                  double stop)
{
    std::array<kernel::pulse_queue, 2> rails;
    run_kernels([&](const kernel::context& where) {
        rails = kernel::oscillate_array(
            frequency, amplitude, phase, params, start, stop, where);
    });
    return { train::adopt(std::move(rails[0])), train::adopt(std::move(rails[1])) };
}

void bind_mixing_operations(py::module_& m)
{
    m.def(
        "complex_product",
        [](bool conjugate) {
            return recipe{ [=] { return kernel::make_complex_product(conjugate); } };
        },
        "conjugate"_a,
        "I and Q of a, then of b, to I and Q of their product.");
    m.def(
        "power",
        [] { return recipe{ kernel::make_magnitude_squared }; },
        "The sum of the squares of two operands.");
    m.def("oscillate",
          &oscillate,
          "frequency"_a,
          "amplitude"_a,
          "phase"_a,
          "params"_a,
          "start"_a,
          "stop"_a,
          "The I and Q trains of a complex tone.");
}

const submodule mixing_module("mixing", [](py::module_& m) {
    bind_mixing_blocks(m);
    bind_mixing_operations(m);
});

} // namespace
} // namespace gr::ifc::bindings
