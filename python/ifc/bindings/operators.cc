// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"
#include "bindings.h"

#include <gnuradio/ifc/delay_line.h>
#include <gnuradio/ifc/negator.h>
#include <gnuradio/ifc/pulse_operator.h>
#include <gnuradio/ifc/rate_changer.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

const kernel::operator_row& row_of(const pulse_operator& block)
{
    return kernel::find_operator(block.name().substr(std::strlen("ifc_")));
}

void bind_operators(py::module_& m)
{
    block_class<pulse_operator>(
        m, "pulse_operator", "The base of the operators' classes.")
        .def(py::init([](const std::string& name, const py::dict& arguments) {
                 return pulse_operator::make(
                     name, values_from(kernel::find_operator(name), arguments));
             }),
             "name"_a,
             "arguments"_a,
             "The block of the operator with this name.")
        .def(
            "argument",
            [](const pulse_operator& self, const std::string& name) {
                const kernel::value held = self.argument(name);
                return object_of(*row_of(self).find(name), held);
            },
            "name"_a,
            "The value of an argument.")
        .def(
            "set_argument",
            [](pulse_operator& self, const std::string& name, const py::object& value) {
                self.set_argument(name, value_from(row_of(self), name, value));
            },
            "name"_a,
            "value"_a,
            "Change one, from any thread. A bad value raises, and changes nothing.");

    block_class<negator>(m, "negator", "Turns every pulse over, and keeps its time.")
        .def(py::init(&negator::make), "It has no arguments.");
    block_class<delay_line>(m, "delay_line", "The same pulses, later.")
        .def(py::init(&delay_line::make),
             "seconds"_a = 0.0,
             "samples"_a = 0.0,
             "The delay is the sum of the two, fractions of a sample included.")
        .def("delay", &delay_line::delay)
        .def("set_delay", &delay_line::set_delay, "seconds"_a)
        .def("samples", &delay_line::samples)
        .def("set_samples", &delay_line::set_samples, "samples"_a);
    block_class<rate_changer>(
        m, "rate_changer", "The same pulses, on a slower or faster stream.")
        .def(py::init(&rate_changer::make),
             "interpolation"_a = 1,
             "decimation"_a = 1,
             "The rate of the items is multiplied by interpolation / decimation.");
}

const submodule operators_module("operators", bind_operators);

} // namespace
} // namespace gr::ifc::bindings
