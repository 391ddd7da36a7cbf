// SPDX-License-Identifier: GPL-3.0-or-later
#include "anchors.h"
#include "trains.h"

#include <gnuradio/ifc/file/arrays.h>
#include <gnuradio/ifc/file_sink.h>
#include <gnuradio/ifc/file_source.h>

#include <system_error>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

//! A train, whether it is open-ended, its samp_rate, its center_freq and its anchors.
using stored_train = std::tuple<train,
                                bool,
                                std::optional<double>,
                                std::optional<double>,
                                std::vector<anchor_row>>;

//! For messages with a path in them, which need not be UTF-8.
py::str file_system_text(const std::string& text)
{
    return py::reinterpret_steal<py::str>(PyUnicode_DecodeFSDefault(text.c_str()));
}

void translate_file_errors(std::exception_ptr thrown) // NOLINT: pybind11's signature
{
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const file::format_error& fault) {
        PyErr_SetObject(PyExc_ValueError, file_system_text(fault.what()).ptr());
    } catch (const std::system_error& fault) {
        PyErr_SetObject(
            PyExc_OSError,
            py::make_tuple(fault.code().value(), file_system_text(fault.what())).ptr());
    }
}

void save_trains(const std::string& path,
                 const std::vector<stored_train>& rails,
                 bool iq,
                 bool listed)
{
    file::header head;
    head.channels = rails.size() / (iq ? 2 : 1);
    head.iq = iq;
    head.listed = listed;
    std::vector<kernel::train_view> views;
    for (const auto& [pulses, open_ended, samp_rate, center_freq, anchors] : rails) {
        views.push_back(pulses.view());
        head.arrays.push_back({ views.back().start(),
                                pulses.stop,
                                open_ended,
                                samp_rate,
                                center_freq,
                                anchors_from_rows(anchors) });
        head.samp_rate = std::max(head.samp_rate, samp_rate.value_or(0));
        head.center_freq = views.size() == 1 || center_freq == head.center_freq
                               ? center_freq
                               : std::nullopt;
    }
    const py::gil_scoped_release released;
    file::save(path, head, views);
}

std::tuple<std::vector<stored_train>, bool, bool, bool, py::str>
load_trains(const std::string& path, double start, double stop)
{
    file::contents all;
    run_kernels([&](const kernel::context&) { all = file::load(path, start, stop); });
    std::vector<stored_train> rails;
    for (size_t i = 0; i < all.trains.size(); i++) {
        const file::array_info& array = all.head.arrays[i];
        rails.emplace_back(train::adopt(std::move(all.trains[i])),
                           array.open_ended,
                           array.samp_rate,
                           array.center_freq,
                           rows_from_anchors(array.anchors));
    }
    return { std::move(rails),
             all.head.iq,
             all.head.listed || all.head.channels > 1,
             all.retuned,
             file_system_text(all.missing) };
}

const submodule pulse_files_module("pulse_files", [](py::module_& m) {
    py::register_local_exception_translator(translate_file_errors);
    m.def("save",
          &save_trains,
          "path"_a,
          "rails"_a,
          "iq"_a,
          "listed"_a,
          "Write a file of whole trains.");
    m.def("load",
          &load_trains,
          "path"_a,
          "start"_a,
          "stop"_a,
          "The rails around a span; whether they are I/Q, a list and retuned; what is "
          "missing.");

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
