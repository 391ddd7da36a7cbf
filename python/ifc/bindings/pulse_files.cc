// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "file_errors.h"
#include "trains.h"

#include <gnuradio/ifc/file_sink.h>
#include <gnuradio/ifc/file_source.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

const submodule pulse_files_module("pulse_files", [](py::module_& m) {
    py::register_local_exception_translator(translate_file_errors);
    block_class<file_sink>(m, "file_sink", "The base of ifc.file_sink.")
        .def(py::init(&file_sink::make),
             "path"_a,
             "channels"_a,
             "iq"_a,
             "center_freq"_a,
             "Record pulse streams.")
        .def(
            "fault",
            [](const file_sink& sink) {
                std::string fault;
                run_kernels([&](const kernel::context&) { fault = sink.fault(); });
                return file_system_text(fault);
            },
            "Why recording ended early, such as a full disk; empty if it did not.");

    block_class<file_source>(m, "file_source", "The base of ifc.file_source.")
        .def(py::init(&file_source::make),
             "path"_a,
             "repeat"_a,
             "start"_a,
             "samp_rate"_a,
             "pulses_per_tag"_a,
             "Play a file.")
        .def("samp_rate", &file_source::samp_rate, "Of the file's first item, in Hz.")
        .def(
            "fault",
            [](const file_source& source) { return file_system_text(source.fault()); },
            "The damage that ended playing, or what a cut-off file lacks; empty if "
            "neither.");
});

} // namespace
} // namespace gr::ifc::bindings
