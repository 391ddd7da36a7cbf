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
             encoder_arguments);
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
