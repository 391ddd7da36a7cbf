// SPDX-License-Identifier: GPL-3.0-or-later
#include "trains.h"

namespace gr::ifc::bindings {

train train::adopt(kernel::pulse_queue&& queue)
{
    auto owned = std::make_unique<kernel::pulse_queue>(std::move(queue));
    const py::capsule owner(owned.get(),
                            [](void* p) { delete static_cast<kernel::pulse_queue*>(p); });
    const kernel::pulse_queue& q = *owned.release();
    const auto size = static_cast<py::ssize_t>(q.size());
    return { flat_array<double>(size, q.times.begin(), owner),
             flat_array<int8_t>(size, q.polarities.begin(), owner),
             { q.marks.begin(), q.marks.end() },
             q.horizon };
}

kernel::train_view train::view() const
{
    const auto size = static_cast<size_t>(times.size());
    if (polarities.size() != times.size() || marks.empty() || marks.back().index > size) {
        throw std::invalid_argument(
            "a train needs a start, and a polarity for each time");
    }
    return { times.data(), polarities.data(), size, marks, stop };
}

namespace {

using namespace py::literals;

template <class T>
train encode_samples(const py::array_t<T, 0>& x,
                     const kernel::train_params& params,
                     const std::string& interpolation)
{
    const auto samples = x.template unchecked<1>();
    const auto stride = x.strides(0) / static_cast<py::ssize_t>(sizeof(T));
    const kernel::interpolation between = kernel::parse_interpolation(interpolation);
    const T* first = x.data();
    kernel::pulse_queue result;
    run_kernels([&](const kernel::context& where) {
        result =
            kernel::encode_array(first, samples.size(), stride, params, between, where);
    });
    return train::adopt(std::move(result));
}

std::vector<train> operate(const recipe& op,
                           const std::vector<train>& operands,
                           const std::string& method,
                           std::optional<double> threshold)
{
    std::vector<kernel::train_view> views;
    views.reserve(operands.size());
    for (const train& operand : operands) {
        views.push_back(operand.view());
    }
    std::vector<kernel::pulse_queue> queues;
    run_kernels([&](const kernel::context& where) {
        queues = kernel::operate_on_arrays(
            op.make(), views, kernel::reading::for_operator(method), threshold, where);
    });
    std::vector<train> results;
    results.reserve(queues.size());
    for (kernel::pulse_queue& queue : queues) {
        results.push_back(train::adopt(std::move(queue)));
    }
    return results;
}

flat_array<double> reconstruct(const train& pulses,
                               double samp_rate,
                               size_t n,
                               const std::string& method,
                               std::optional<double> bandwidth)
{
    const kernel::reading how = kernel::reading::for_reconstructor(method, bandwidth);
    const kernel::train_view view = pulses.view();
    flat_array<double> samples(static_cast<py::ssize_t>(n));
    double* out = samples.mutable_data();
    run_kernels([&](const kernel::context& where) {
        kernel::reconstruct_array(view, samp_rate, how, out, n, where);
    });
    return samples;
}

void bind_train_types(py::module_& m)
{
    using kernel::mark;
    using kernel::train_params;

    py::class_<train_params>(m, "Params", "A converter's parameters, checked.")
        .def(py::init([](double rate,
                         double theta,
                         double alpha,
                         double tau,
                         double clock,
                         double longest) {
                 const train_params params{ rate, theta, alpha, tau, clock, longest };
                 params.validate();
                 return params;
             }),
             "samp_rate"_a,
             "threshold"_a,
             "leak"_a,
             "refractory"_a,
             "clock"_a,
             "max_interval"_a)
        .def_readonly("samp_rate", &train_params::samp_rate)
        .def_readonly("threshold", &train_params::threshold)
        .def_readonly("leak", &train_params::leak)
        .def_readonly("refractory", &train_params::refractory)
        .def_readonly("clock", &train_params::clock)
        .def_readonly("max_interval", &train_params::max_interval);

    py::enum_<kernel::event>(m, "Event", "What happens at a mark.")
        .value("start", kernel::event::start)
        .value("change", kernel::event::change)
        .value("gap", kernel::event::gap);

    py::class_<mark>(m, "Mark", "An event between two pulses.")
        .def(py::init<kernel::event, uint64_t, double, train_params, double>(),
             "kind"_a,
             "index"_a,
             "time"_a,
             "params"_a,
             "lead"_a)
        .def_readonly("kind", &mark::kind)
        .def_readonly("index", &mark::index)
        .def_readonly("time", &mark::time)
        .def_readonly("params", &mark::params)
        .def_readonly("lead", &mark::lead);

    py::class_<train>(m, "Train", "A PulseTrain as the kernels take and return it.")
        .def(
            py::init<flat_array<double>, flat_array<int8_t>, std::vector<mark>, double>(),
            "times"_a,
            "polarities"_a,
            "marks"_a,
            "stop"_a)
        .def_readonly("times", &train::times)
        .def_readonly("polarities", &train::polarities)
        .def_readonly("marks", &train::marks)
        .def_readonly("stop", &train::stop);
}

void bind_arrays(py::module_& m)
{
    bind_train_types(m);
    const py::class_<recipe> operation(m, "Operation", "Arithmetic for operate().");

    m.def(
        "sum_of",
        [](int n) { return recipe{ [=] { return kernel::make_sum(n); } }; },
        "num_inputs"_a,
        "The sum of this many operands.");
    m.def(
        "product",
        [] { return recipe{ kernel::make_product }; },
        "The product of two operands.");
    m.def("encode_float32",
          &encode_samples<float>,
          "x"_a,
          "params"_a,
          "interpolation"_a,
          "Encode an aligned 1-D array, without copying it.");
    m.def("encode_float64",
          &encode_samples<double>,
          "x"_a,
          "params"_a,
          "interpolation"_a,
          "Encode an aligned 1-D array, without copying it.");
    m.def("operate",
          &operate,
          "operation"_a,
          "operands"_a,
          "method"_a,
          "threshold"_a,
          "Read the operands, apply the operation, and fire a train for each output.");
    m.def("reconstruct",
          &reconstruct,
          "train"_a,
          "samp_rate"_a,
          "n"_a,
          "method"_a,
          "bandwidth"_a,
          "n samples, the first at the train's start.");
}

const submodule arrays_module("arrays", bind_arrays);

} // namespace
} // namespace gr::ifc::bindings
