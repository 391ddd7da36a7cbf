// SPDX-License-Identifier: GPL-3.0-or-later
#include "trains.h"

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

double inner_of_trains(const train& a, const train& b, const std::string& method)
{
    const kernel::reading how = kernel::reading::for_operator(method);
    const std::vector<kernel::train_view> views{ a.view(), b.view() };
    double integral = 0;
    run_kernels([&](const kernel::context& where) {
        integral = kernel::inner_of_arrays(views[0], views[1], how, where);
    });
    return integral;
}

std::pair<flat_array<double>, flat_array<double>> read_held_levels(const train& pulses)
{
    const kernel::train_view view = pulses.view();
    kernel::piece_queue signal;
    run_kernels([&](const kernel::context& where) {
        signal = kernel::read_array(view, { kernel::method::automatic }, where);
    });
    const auto size = static_cast<py::ssize_t>(signal.size());
    return { flat_array<double>(size, signal.ends.begin()),
             flat_array<double>(size, signal.coefficients.begin()) };
}

train fire_through_points(const flat_array<double>& times,
                          const flat_array<double>& values,
                          const kernel::train_params& params)
{
    if (times.size() == 0 || times.size() != values.size()) {
        throw std::invalid_argument("lines need a point, and a value for each time");
    }
    const double* t = times.data();
    const double* x = values.data();
    const auto n = static_cast<size_t>(times.size());
    kernel::pulse_queue result;
    run_kernels([&](const kernel::context& where) {
        result = kernel::fire_lines(t, x, n, params, where);
    });
    return train::adopt(std::move(result));
}

const submodule integrals_module("integrals", [](py::module_& m) {
    m.def("inner",
          &inner_of_trains,
          "a"_a,
          "b"_a,
          "method"_a,
          "The integral of the product of two trains.");
    m.def("read_levels",
          &read_held_levels,
          "train"_a,
          R"(The ends, from the start, and levels of a train's pieces by "auto".)");
    m.def("fire_lines",
          &fire_through_points,
          "times"_a,
          "values"_a,
          "params"_a,
          "The train of the straight lines through these points.");
});

} // namespace

} // namespace gr::ifc::bindings
