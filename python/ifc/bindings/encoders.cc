// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/encoder.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

constexpr const char* encoder_arguments = R"(Args:
    samp_rate: Hz.
    threshold: the area that makes one pulse, in volt-seconds. A level x makes
        x / threshold pulses a second.
    leak: the integrator's decay rate, in 1/s.
    refractory: how long the input is ignored after a pulse, in s.
    clock: the period that timestamps are rounded to, in s; 0 for exact.
    max_interval: the longest time that a pulse stands for, in s, which bounds the delay
        of the blocks downstream; None for 2,048 sample periods.
    interpolation: the input between samples, "linear" or "hold".
    pulses_per_tag: the most pulses in one stream tag.
    target_rate: pulses a second to hold on each output, by adapting the threshold; 0 for
        a fixed threshold.
    min_threshold: the lowest that it adapts to; None for the lower of threshold / 10 and
        0.001 / target_rate.

The setters work while the flowgraph runs, and take effect at the next pulse. A bad value
raises ValueError and changes nothing. The message input "cmd" takes the same four
settings, as a (key . value) pair or a dictionary.
)";

template <class T>
void bind_encoder(py::module_& m, const char* name, const char* summary)
{
    using block = encoder<T>;
    block_class<block>(m, name, summary)
        .def(py::init(&block::make),
             "samp_rate"_a,
             "threshold"_a,
             "leak"_a = 0.0,
             "refractory"_a = 0.0,
             "clock"_a = 0.0,
             "max_interval"_a = py::none(),
             "interpolation"_a = block::default_interpolation,
             "pulses_per_tag"_a = codec::default_pulses_per_tag,
             "target_rate"_a = 0.0,
             "min_threshold"_a = py::none(),
             encoder_arguments)
        .def("set_threshold",
             &block::set_threshold,
             "threshold"_a,
             "In volt-seconds. With a target rate, adaptation carries on from here.")
        .def("set_leak", &block::set_leak, "leak"_a, "In 1/s.")
        .def("set_refractory", &block::set_refractory, "refractory"_a, "In s.")
        .def("set_target_rate",
             &block::set_target_rate,
             "target_rate"_a,
             "In pulses a second on each output. 0 keeps the threshold where it is.")
        .def("threshold", &block::threshold, "In volt-seconds, as last set or adapted.")
        .def("leak", &block::leak, "In 1/s.")
        .def("refractory", &block::refractory, "In s.")
        .def("target_rate", &block::target_rate, "In pulses a second; 0 if off.")
        .def("samp_rate",
             &block::samp_rate,
             "In Hz, as given or from the latest rx_rate tag.")
        .def("gaps", &block::gaps, "The gaps in the input since the block was made.");
}

const submodule encoders_module("encoders", [](py::module_& m) {
    bind_encoder<float>(
        m, "encoder_f", "Integrate-and-fire converter: floats in, a pulse stream out.");
    bind_encoder<gr_complex>(
        m,
        "encoder_c",
        "Integrate-and-fire converter: complex in, I and Q pulse streams out.");
});

} // namespace
} // namespace gr::ifc::bindings
