// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/encoder.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

constexpr const char* encoder_arguments = R"(Args:
    samp_rate: Hz.
    threshold: the area that makes one pulse, in volt-seconds. A level x makes
        x / threshold pulses a second. None makes a steady train, which keeps every sample
        at any level, and takes no leak, refractory period, bias or target rate.
    leak: the integrator's decay rate, in 1/s.
    refractory: how long the input is ignored after a pulse, in s.
    clock: the period that timestamps are rounded to, in s; 0 for exact.
    max_interval: the longest time that a pulse stands for, in s, which bounds the delay
        of the blocks downstream; None for 2,048 sample periods.
    interpolation: the input between samples, "linear", "hold" or "bandlimited". None is
        "hold" for complex samples and steady trains, and otherwise "linear".
    pulses_per_tag: the most pulses in one stream tag; None for 2,048, or 8,192 if steady.
    target_rate: pulses a second to hold on each output, by adapting the threshold; 0 for
        a fixed threshold.
    min_threshold: the lowest that it adapts to; None for the lower of threshold / 10 and
        0.001 / target_rate.
    radio_time: False to ignore a radio's rx_time and rx_rate tags, and count samples.
    bias: by name only. A level added to the signal, in volts, that readers take off again.
    negative_threshold, initial, model, gate, gate_level, pre_roll, hang, jitter,
    threshold_noise, loss, seed: by name only, as for ifc.encode.

The setters work while the flowgraph runs, and take effect at the next pulse. A bad value
raises ValueError and changes nothing. With a target rate, adaptation carries on from a
threshold that is set. The message input "cmd" takes the same settings, as a (key . value)
pair or a dictionary. set_threshold(None) begins a steady train.
)";

template <class T>
void bind_encoder(py::module_& m, const char* name, const char* summary)
{
    using block = encoder<T>;
    block_class<block> made(m, name, summary);
    for (const kernel::parameter& p : kernel::parameters) {
        if (p.adjustable) {
            const std::string doc = std::string("In ") + p.unit + ": " + p.meaning + ".";
            made.def(
                p.name,
                [&p](const block& self) { return self.params().*p.field; },
                doc.c_str());
            made.def((std::string("set_") + p.name).c_str(),
                     [&p](block& self, std::optional<double> value) {
                         self.set_parameter(p.name, value);
                     },
                     py::arg(p.name),
                     doc.c_str());
        }
    }
    made.def(py::init([](double samp_rate,
                         std::optional<double> threshold,
                         double leak,
                         double refractory,
                         double clock,
                         std::optional<double> max_interval,
                         const std::optional<std::string>& interpolation,
                         std::optional<int> pulses_per_tag,
                         double target_rate,
                         std::optional<double> min_threshold,
                         bool radio_time,
                         const py::kwargs& more) {
                 const kernel::gate_settings gating = gating_from(more);
                 const kernel::flaws flaws = flaws_from(more);
                 return block::from_params(updated({ samp_rate,
                                                     kernel::given_threshold(threshold),
                                                     leak,
                                                     refractory,
                                                     clock },
                                                   more),
                                           max_interval,
                                           interpolation.value_or(""),
                                           pulses_per_tag,
                                           target_rate,
                                           min_threshold,
                                           radio_time,
                                           gating,
                                           flaws);
             }),
             "samp_rate"_a,
             "threshold"_a = py::none(),
             "leak"_a = 0.0,
             "refractory"_a = 0.0,
             "clock"_a = 0.0,
             "max_interval"_a = py::none(),
             "interpolation"_a = py::none(),
             "pulses_per_tag"_a = py::none(),
             "target_rate"_a = 0.0,
             "min_threshold"_a = py::none(),
             "radio_time"_a = true,
             encoder_arguments)
        .def("set_target_rate",
             &block::set_target_rate,
             "target_rate"_a,
             "In pulses a second on each output. 0 keeps the threshold where it is.")
        .def(
            "set_gate",
            [](block& self, const py::object& gate) { self.set_gate(margin_from(gate)); },
            "gate"_a,
            "In dB over the noise floor; None for no gate.")
        .def("gate", &block::gate, "In dB over the noise floor, or None.")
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
