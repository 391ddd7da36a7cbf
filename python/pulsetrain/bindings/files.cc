// SPDX-License-Identifier: GPL-3.0-or-later
// Whole trains to and from .ifc files.
#include "anchors.h"
#include "file_errors.h"
#include "trains.h"

#include <gnuradio/ifc/file/arrays.h>
#include <gnuradio/ifc/file/claim.h>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

//! A train, whether it is open-ended, its samp_rate, its center_freq and its anchors.
using stored_train = std::tuple<train,
                                bool,
                                std::optional<double>,
                                std::optional<double>,
                                std::vector<anchor_row>>;

void save_trains(const std::string& path,
                 const std::vector<stored_train>& rails,
                 bool iq,
                 bool listed,
                 double origin)
{
    file::header head;
    head.channels = rails.size() / (iq ? 2 : 1);
    head.iq = iq;
    head.listed = listed;
    head.origin = origin;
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

std::tuple<std::vector<stored_train>, bool, bool, bool, py::str, double>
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
             file_system_text(all.missing),
             all.head.origin };
}

const submodule files_module("files", [](py::module_& m) {
    m.def("save",
          &save_trains,
          "path"_a,
          "rails"_a,
          "iq"_a,
          "listed"_a,
          "origin"_a,
          "Write a file of whole trains.");
    m.def("load",
          &load_trains,
          "path"_a,
          "start"_a,
          "stop"_a,
          "The rails around a span; whether they are I/Q, a list and retuned; what is "
          "missing; and the origin of their times.");
    m.def("require_unwritten",
          &file::require_unwritten,
          "path"_a,
          "Raise OSError if this process is writing that file.");
    m.def("hand_on_permissions",
          &file::hand_on_permissions,
          "path"_a,
          "successor"_a,
          "Copy a file's permissions and, where allowed, its owner and group.");
});

} // namespace

} // namespace gr::ifc::bindings
