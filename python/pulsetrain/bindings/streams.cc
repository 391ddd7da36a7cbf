// SPDX-License-Identifier: GPL-3.0-or-later
// The streaming kernels with no scheduler, for trains too long for memory.
#include "anchors.h"
#include "parts.h"
#include "recipe.h"
#include "trains.h"

#include <gnuradio/ifc/kernel/processor.h>
#include <gnuradio/ifc/kernel/reconstructor.h>

#include <limits>
#include <set>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

//! Raises the kernels' errors, and passes each topic's first warning to \p warn.
kernel::context streaming(const py::function& warn)
{
    return kernel::context::stream(
        [warn, seen = std::set<std::string>()](kernel::severity level,
                                               const std::string& topic,
                                               const std::string& message) mutable {
            if (level == kernel::severity::error) {
                throw std::invalid_argument(message);
            }
            if (seen.insert(topic).second) {
                warn(message);
            }
        });
}

py::tuple state_of(const kernel::pulse_queue& part)
{
    const auto size = static_cast<py::ssize_t>(part.size());
    const train pulses{ flat_array<double>(size, part.times.begin()),
                        flat_array<int8_t>(size, part.polarities.begin()),
                        { part.marks.begin(), part.marks.end() },
                        part.horizon };
    py::list anchors;
    for (const kernel::anchor& a : part.anchors) {
        anchors.append(
            py::make_tuple(a.item, a.time.seconds, a.time.fraction, a.samp_rate));
    }
    return py::make_tuple(
        pulses, anchors, part.saturations, part.first, part.origin, part.closed);
}

kernel::pulse_queue part_from(const py::tuple& state)
{
    kernel::pulse_queue part;
    const auto pulses = state[0].cast<train>();
    if (pulses.times.size() != pulses.polarities.size()) {
        throw std::invalid_argument("a part needs a polarity for each time");
    }
    part.times.append(pulses.times.data(), pulses.times.size());
    part.polarities.append(pulses.polarities.data(), pulses.times.size());
    part.marks.assign(pulses.marks.begin(), pulses.marks.end());
    part.horizon = pulses.stop;
    for (const auto& [item, seconds, fraction, samp_rate] :
         state[1].cast<std::vector<std::tuple<int64_t, uint64_t, double, double>>>()) {
        part.anchors.push_back({ item, { seconds, fraction }, samp_rate });
    }
    part.saturations = state[2].cast<std::deque<int64_t>>();
    part.first = state[3].cast<uint64_t>();
    part.origin = state[4].cast<int64_t>();
    part.closed = state[5].cast<bool>();
    return part;
}

void bind_parts(py::module_& m)
{
    using kernel::pulse_queue;
    py::class_<pulse_queue>(m, "Part", "A stretch of one train. Times are in items.")
        .def("__len__", &pulse_queue::size)
        .def(py::pickle(&state_of, &part_from))
        .def_readonly("closed", &pulse_queue::closed)
        .def_property_readonly("horizon",
                               [](const pulse_queue& q) {
                                   return static_cast<double>(q.origin) + q.horizon;
                               })
        .def(
            "pauses",
            [](const pulse_queue& q) {
                py::list edges;
                for (const kernel::mark& m : q.marks) {
                    edges.append(py::make_tuple(q.origin + std::llround(m.time),
                                                m.params.paused != 0));
                }
                return edges;
            },
            "The item of each event, and whether the train is in a pause from there on.")
        .def(
            "pulses",
            [](const pulse_queue& q) {
                const auto size = static_cast<py::ssize_t>(q.size());
                const flat_array<double> times(size, q.times.begin());
                return py::make_tuple(times + py::float_(static_cast<double>(q.origin)),
                                      flat_array<int8_t>(size, q.polarities.begin()));
            },
            "The times and the polarities.");

    m.def(
        "join",
        [](const std::vector<const pulse_queue*>& parts) {
            pulse_queue whole;
            append_parts(
                parts, parts.size(), [&](size_t /*part*/) -> auto& { return whole; });
            const auto anchors = rows_from_anchors(kernel::convert_to_seconds(whole));
            return std::pair(train::adopt(std::move(whole)), anchors);
        },
        "parts"_a,
        "The train that these parts make, one after another, and its anchors.");
}

void bind_stream_encoder(py::module_& m)
{
    using encoder = kernel::channel_encoder;
    py::class_<encoder>(m, "Encoder", "Samples to pulses, a block at a time.")
        .def(py::init([](size_t rails,
                         const kernel::train_params& params,
                         const std::string& interpolation,
                         const py::dict& more,
                         const py::function& warn) {
                 const kernel::interpolation between =
                     kernel::parse_interpolation(interpolation);
                 kernel::check_interpolation(between, params);
                 const kernel::flaws flaws = flaws_from(more.attr("copy")());
                 flaws.validate(params);
                 return std::make_unique<encoder>(rails,
                                                  kernel::checked_settings(params, true),
                                                  between,
                                                  gating_from(more.attr("copy")()),
                                                  streaming(warn),
                                                  flaws);
             }),
             "rails"_a,
             "params"_a,
             "interpolation"_a,
             "more"_a,
             "warn"_a)
        .def("rails", &encoder::rails)
        .def(
            "encode",
            [](encoder& self, const flat_array<double>& x) {
                self.encode(x.data(),
                            static_cast<size_t>(x.size()) / self.rails(),
                            static_cast<std::ptrdiff_t>(self.rails()));
            },
            "x"_a,
            "Take the next samples. Q follows each I.")
        .def(
            "request",
            [](encoder& self, const kernel::train_params& params) {
                self.request(kernel::checked_settings(params, true));
            },
            "params"_a,
            "Change the parameters at the next pulse.")
        .def(
            "anchor",
            [](encoder& self, uint64_t seconds, double fraction) {
                self.anchor({ seconds, fraction });
            },
            "seconds"_a,
            "fraction"_a,
            "Give the next sample's absolute time.")
        .def(
            "gap",
            [](encoder& self, const kernel::train_params& params) {
                self.restart(kernel::event::gap, kernel::checked_settings(params, true));
            },
            "params"_a,
            "Samples were lost before the next: begin again, with these parameters.")
        .def(
            "retune",
            [](encoder& self) {
                if (kernel::gate* own = self.own_gate()) {
                    own->doubt();
                }
            },
            "The next sample is of another band.")
        .def("trust_threshold", &encoder::trust_threshold, "Say nothing of a coarse one.")
        .def("watch_to_the_end", &encoder::watch_to_the_end, "Judge it only then.")
        .def("close", &encoder::close, "End the trains.")
        .def(
            "take",
            [](encoder& self) {
                py::list parts;
                for (size_t rail = 0; rail < self.rails(); rail++) {
                    parts.append(take_part(self.train(rail)));
                }
                return parts;
            },
            "Remove the pulses that are final.");
}

void bind_stream_processor(py::module_& m)
{
    using kernel::processor;
    py::class_<processor>(m, "Processor", "Arithmetic on trains, a part at a time.")
        .def(py::init([](const recipe& operation,
                         const std::string& method,
                         std::optional<double> threshold,
                         const py::function& warn) {
                 return std::make_unique<processor>(operation.make(),
                                                    kernel::reading::for_operator(method),
                                                    threshold,
                                                    streaming(warn),
                                                    0.0);
             }),
             "operation"_a,
             "method"_a,
             "threshold"_a,
             "warn"_a)
        .def(
            "process",
            [](processor& self, const std::vector<const kernel::pulse_queue*>& parts) {
                append_parts(
                    parts, self.inputs(), [&](size_t port) -> auto& {
                        self.input(port).saturations.clear();
                        return self.input(port);
                    });
                while (self.run(std::numeric_limits<int32_t>::max())) {
                }
                py::list made;
                for (size_t port = 0; port < self.outputs(); port++) {
                    made.append(take_part(self.output(port)));
                }
                return made;
            },
            "parts"_a,
            "Take the next part of each operand, and return the next of each result.");
}

void bind_stream_reconstructor(py::module_& m)
{
    using kernel::reconstructor;
    py::class_<reconstructor>(m, "Reconstructor", "Pulses to samples, a part at a time.")
        .def(py::init([](const std::string& method,
                         std::optional<double> bandwidth,
                         const py::function& warn,
                         size_t converters) {
                 return std::make_unique<reconstructor>(
                     kernel::reading::for_reconstructor(method, bandwidth),
                     streaming(warn),
                     converters);
             }),
             "method"_a,
             "bandwidth"_a,
             "warn"_a,
             "converters"_a = 1)
        .def(
            "feed",
            [](reconstructor& self,
               const std::vector<const kernel::pulse_queue*>& parts) {
                append_parts(
                    parts, self.inputs(), [&](size_t port) -> auto& {
                        self.input(port).saturations.clear();
                        return self.input(port);
                    });
                self.read();
            },
            "parts"_a,
            "Take the next part of each converter's train.")
        .def("ready", &reconstructor::ready, "How many samples can be taken.")
        .def(
            "skip",
            [](reconstructor& self, int64_t n) {
                self.skip(std::clamp<int64_t>(n, 0, self.ready()));
            },
            "n"_a,
            "Pass over the next n samples.")
        .def(
            "take",
            [](reconstructor& self, int64_t n) {
                if (n < 0 || n > self.ready()) {
                    throw std::invalid_argument("n must be from 0 to ready()");
                }
                flat_array<double> samples(n);
                self.write(samples.mutable_data(), static_cast<size_t>(n));
                return samples;
            },
            "n"_a,
            "Remove the next n samples.");
}

const submodule streams_module("streams", [](py::module_& m) {
    bind_parts(m);
    bind_stream_encoder(m);
    bind_stream_processor(m);
    bind_stream_reconstructor(m);
});

} // namespace
} // namespace gr::ifc::bindings
