// SPDX-License-Identifier: GPL-3.0-or-later
#include "anchors.h"
#include "bindings.h"
#include "trains.h"

#include <gnuradio/ifc/burst_sink.h>
#include <gnuradio/ifc/pdu.h>
#include <gnuradio/ifc/probe.h>
#include <gnuradio/ifc/train_sink.h>
#include <gnuradio/ifc/train_source.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

void bind_probe(py::module_& m)
{
    const py::call_guard<py::gil_scoped_release> unlocked;
    block_class<probe>(m,
                       "probe",
                       R"(Measures a pulse stream.

Counts begin at 0 with each start of the flowgraph. After each interval, the message
port "stats" sends a dictionary with the values of the getters; a bias of 0 is
left out.
)")
        .def(py::init(&probe::make),
             "interval"_a = 1.0,
             R"(Args:
    interval: over which the pulse rate is measured, in seconds of the stream.
)")
        .def("pulse_rate",
             &probe::pulse_rate,
             unlocked,
             "Pulses a second in the last whole interval; during the first, so far.")
        .def("pulses", &probe::pulses, unlocked, "Pulses so far, of both signs.")
        .def("items", &probe::items, unlocked, "Items so far.")
        .def("saturations",
             &probe::saturations,
             unlocked,
             "Places so far where a block upstream began to limit its output.")
        .def("gaps", &probe::gaps, unlocked, "Places so far where input was lost.")
        .def("bursts", &probe::bursts, unlocked, "How often the train has left a pause.")
        .def("bias", &probe::bias, unlocked, "The bias in force, in volts.")
        .def("threshold",
             &probe::threshold,
             unlocked,
             "The threshold in force, in volt-seconds; 0 before the train starts.");
}

void bind_train_blocks(py::module_& m)
{
    block_class<train_source>(m, "train_source", "The base of ifc.train_source.")
        .def(py::init([](const train& pulses,
                         double samp_rate,
                         int64_t items,
                         bool repeat,
                         const std::vector<anchor_row>& anchors,
                         std::optional<double> center_freq,
                         int pulses_per_tag) {
                 return train_source::make(pulses.view(),
                                           samp_rate,
                                           items,
                                           repeat,
                                           anchors_from_rows(anchors),
                                           center_freq,
                                           pulses_per_tag);
             }),
             "train"_a,
             "samp_rate"_a,
             "items"_a,
             "repeat"_a,
             "anchors"_a,
             "center_freq"_a,
             "pulses_per_tag"_a,
             "Play a train, as a pass of so many items.");

    m.attr("DEFAULT_MAX_PULSES") = train_sink::default_max_pulses;
    block_class<train_sink>(m, "train_sink", "The base of ifc.train_sink.")
        .def(py::init(&train_sink::make), "max_pulses"_a, "Keep up to so many pulses.")
        .def(
            "_collected",
            [](const train_sink& sink) {
                train_sink::contents got;
                run_kernels([&](const kernel::context&) { got = sink.collected(); });
                return std::tuple(train::adopt(std::move(got.train)),
                                  rows_from_anchors(got.anchors),
                                  got.center_freq);
            },
            "The train so far, its anchors and its centre frequency.")
        .def("full", &train_sink::full, "Whether max_pulses has cut the train short.");
}

void bind_pdu_blocks(py::module_& m)
{
    block_class<pulses_to_pdu>(
        m, "pulses_to_pdu", R"(Sends a pulse stream from the message port "pdus".)")
        .def(py::init(&pulses_to_pdu::make),
             "Each pulse tag makes one PDU, and silence makes empty ones.");

    block_class<burst_sink>(
        m, "burst_sink", R"(Sends each burst from the message port "pdus", as samples.)")
        .def(py::init(&burst_sink::make),
             "iq"_a = true,
             "max_samples"_a = burst_sink::default_max_samples,
             "It takes I and Q, or one signal. A longer burst is sent in several PDUs.");

    block_class<pdu_to_pulses>(
        m,
        "pdu_to_pulses",
        R"(Makes a pulse stream of the PDUs that reach the message port "pdus".)")
        .def(py::init(&pdu_to_pulses::make),
             "max_pulses"_a = pdu_to_pulses::default_max_pulses,
             R"(Args:
    max_pulses: PDUs are dropped while this many pulses wait for room in the output.
        Each PDU, and each other tag in it, counts as 128 more.
)")
        .def("dropped",
             &pdu_to_pulses::dropped,
             "PDUs dropped in this run, because they were malformed or found no room.");
}

const submodule endpoints_module("endpoints", [](py::module_& m) {
    bind_probe(m);
    bind_pdu_blocks(m);
    bind_train_blocks(m);
});

} // namespace
} // namespace gr::ifc::bindings
