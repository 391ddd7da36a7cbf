// SPDX-License-Identifier: GPL-3.0-or-later
#include "recipe.h"
#include "trains.h"

#include <gnuradio/ifc/kernel/sinusoid.h>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

template <class T>
train encode_samples(const py::array_t<T, 0>& x,
                     const kernel::train_params& params,
                     const std::string& interpolation,
                     const py::dict& flaws)
{
    const kernel::flaws wanted = flaws_from(flaws.attr("copy")());
    const auto samples = x.template unchecked<1>();
    const auto stride = x.strides(0) / static_cast<py::ssize_t>(sizeof(T));
    const kernel::interpolation between = kernel::parse_interpolation(interpolation);
    const T* first = x.data();
    kernel::pulse_queue result;
    run_kernels([&](const kernel::context& where) {
        result = kernel::encode_array(
            first, samples.size(), stride, params, between, where, wanted);
    });
    return train::adopt(std::move(result));
}

std::vector<train> adopt_all(std::vector<kernel::pulse_queue> queues)
{
    std::vector<train> results;
    results.reserve(queues.size());
    for (kernel::pulse_queue& queue : queues) {
        results.push_back(train::adopt(std::move(queue)));
    }
    return results;
}

std::vector<train>
encode_gated(const py::array& x, const kernel::train_params& params, const py::dict& gate)
{
    const kernel::gate_settings gating = gating_from(gate.attr("copy")());
    std::vector<kernel::pulse_queue> queues;
    const auto encode = [&](const auto& rows) {
        run_kernels([&](const kernel::context& where) {
            queues = kernel::encode_bursts(
                rows.data(), rows.shape(0), rows.shape(1), params, gating, where);
        });
    };
    x.itemsize() == 4 ? encode(flat_array<float>(x)) : encode(flat_array<double>(x));
    return adopt_all(std::move(queues));
}

std::vector<kernel::train_view> views_of(const std::vector<train>& trains)
{
    std::vector<kernel::train_view> views;
    views.reserve(trains.size());
    for (const train& each : trains) {
        views.push_back(each.view());
    }
    return views;
}

std::vector<train> operate(const recipe& op,
                           const std::vector<train>& operands,
                           const std::string& method,
                           std::optional<double> threshold,
                           double samp_rate)
{
    const std::vector<kernel::train_view> views = views_of(operands);
    std::vector<kernel::pulse_queue> queues;
    run_kernels([&](const kernel::context& where) {
        queues = kernel::operate_on_arrays(op.make,
                                           views,
                                           kernel::reading::for_operator(method),
                                           threshold,
                                           where,
                                           samp_rate);
    });
    return adopt_all(std::move(queues));
}

flat_array<double> reconstruct(const std::vector<train>& trains,
                               double samp_rate,
                               size_t n,
                               const std::string& method,
                               std::optional<double> bandwidth)
{
    const kernel::reading how = kernel::reading::for_reconstructor(method, bandwidth);
    const std::vector<kernel::train_view> views = views_of(trains);
    flat_array<double> samples(static_cast<py::ssize_t>(n));
    double* out = samples.mutable_data();
    run_kernels([&](const kernel::context& where) {
        kernel::reconstruct_array(views, samp_rate, how, out, n, where);
    });
    return samples;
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

void bind_arrays(py::module_& m)
{
    py::class_<stop_flag>(
        m, "StopFlag", "Stops the kernels in threads that get no signals.")
        .def(py::init<>())
        .def("watch", &stop_flag::watch, "From now on, this thread's kernels heed it.")
        .def("set", &stop_flag::set, "Make them raise RuntimeError.");
    m.def("oscillate",
          &oscillate,
          "frequency"_a,
          "amplitude"_a,
          "phase"_a,
          "params"_a,
          "start"_a,
          "stop"_a,
          "The I and Q trains of a complex tone.");
    m.def("encode_float32",
          &encode_samples<float>,
          "x"_a,
          "params"_a,
          "interpolation"_a,
          "flaws"_a,
          "Encode an aligned 1-D array, without copying it.");
    m.def("encode_float64",
          &encode_samples<double>,
          "x"_a,
          "params"_a,
          "interpolation"_a,
          "flaws"_a,
          "Encode an aligned 1-D array, without copying it.");
    m.def("encode_gated",
          &encode_gated,
          "x"_a,
          "params"_a,
          "gate"_a,
          "Encode one column of floats, or those of I and Q, behind a gate.");
    m.def("operate",
          &operate,
          "operation"_a,
          "operands"_a,
          "method"_a,
          "threshold"_a,
          "samp_rate"_a = 0.0,
          "Read the operands, apply the operation, and fire a train for each output.");
    m.def("reconstruct",
          &reconstruct,
          "trains"_a,
          "samp_rate"_a,
          "n"_a,
          "method"_a,
          "bandwidth"_a,
          "n samples of the signal that the trains saw, the first at their earliest "
          "start.");
}

const submodule arrays_module("arrays", bind_arrays);

} // namespace
} // namespace gr::ifc::bindings
