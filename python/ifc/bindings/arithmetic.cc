// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/ifc/add_const.h>
#include <gnuradio/ifc/adder.h>
#include <gnuradio/ifc/constant_source.h>
#include <gnuradio/ifc/converter.h>
#include <gnuradio/ifc/divider.h>
#include <gnuradio/ifc/inverter.h>
#include <gnuradio/ifc/multiplier.h>
#include <gnuradio/ifc/multiply_const.h>
#include <gnuradio/ifc/negator.h>
#include <gnuradio/ifc/subtractor.h>
#include <gnuradio/ifc/unary_operator.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

//! The docstring of an operator's constructor, with its own arguments around the usual
//! two.
std::string operator_arguments(const std::string& before = "",
                               const std::string& after = "")
{
    return "Args:\n" + before +
           "    method: how the trains are read, as for ifc.add.\n"
           "    threshold: of the output, in volt-seconds; None for the first "
           "input's.\n" +
           after;
}

template <class Block>
void bind_binary(py::module_& m, const char* name, const char* summary)
{
    block_class<Block>(m, name, summary)
        .def(py::init(&Block::make),
             "method"_a = "auto",
             "threshold"_a = py::none(),
             operator_arguments().c_str());
}

template <class Block>
void bind_division(py::module_& m, const char* name, const char* summary)
{
    block_class<Block>(m, name, summary)
        .def(py::init(&Block::make),
             "method"_a = "auto",
             "threshold"_a = py::none(),
             "limit"_a = kernel::default_limit,
             operator_arguments(
                 "", "    limit: the amplitude at which it saturates, in volts.\n")
                 .c_str());
}

template <class Block>
void bind_with_constant(py::module_& m, const char* name, const char* summary)
{
    block_class<Block>(m, name, summary)
        .def(py::init(&Block::make),
             "k"_a,
             "method"_a = "auto",
             "threshold"_a = py::none(),
             operator_arguments("    k: the constant.\n").c_str())
        .def("k", &Block::k, "The constant.")
        .def("set_k", &Block::set_k, "k"_a, "Change the constant, from any thread.");
}

void bind_field_blocks(py::module_& m)
{
    block_class<adder>(m, "adder", "Adds pulse streams, from their pulse times alone.")
        .def(py::init(&adder::make),
             "num_inputs"_a = 2,
             "method"_a = "auto",
             "threshold"_a = py::none(),
             operator_arguments("    num_inputs: 2 or more.\n").c_str());
    bind_binary<multiplier>(
        m, "multiplier", "Multiplies two pulse streams, from their pulse times alone.");
    bind_binary<subtractor>(m, "subtractor", "The first pulse stream less the second.");
    bind_division<divider>(m, "divider", "The first pulse stream over the second.");
    bind_division<inverter>(m, "inverter", "1 over a pulse stream.");
    bind_with_constant<multiply_const>(m, "multiply_const", "A pulse stream times k.");
    bind_with_constant<add_const>(m, "add_const", "A pulse stream plus k volts.");

    block_class<negator>(m, "negator", "Turns every pulse over, and keeps its time.")
        .def(py::init(&negator::make), "It has no arguments.");
    block_class<unary_operator>(
        m, "unary_operator", "The base of ifc.absolute and its like.")
        .def(py::init(&unary_operator::make),
             "name"_a,
             "method"_a,
             "threshold"_a,
             "The block of the unary operator with this name.");

    block_class<converter>(m, "converter", "The same signal at another threshold.")
        .def(py::init(&converter::make),
             "threshold"_a = py::none(),
             "method"_a = "auto",
             R"(Args:
    threshold: of the output, in volt-seconds; None for a steady train.
    method: how the train is read, as for ifc.add.
)");
    block_class<constant_source>(
        m,
        "constant_source",
        "The endless train of a constant; of 1, the reference train.")
        .def(py::init([](double samp_rate,
                         std::optional<double> threshold,
                         double value,
                         double leak,
                         double refractory,
                         double clock,
                         std::optional<double> max_interval,
                         int pulses_per_tag,
                         const py::kwargs& more) {
                 const auto params =
                     kernel::with_max_interval({ samp_rate,
                                                 kernel::given_threshold(threshold),
                                                 leak,
                                                 refractory,
                                                 clock },
                                               max_interval);
                 return constant_source::from_params(
                     updated(params, more), value, pulses_per_tag);
             }),
             "samp_rate"_a,
             "threshold"_a = py::none(),
             "value"_a = 1.0,
             "leak"_a = 0.0,
             "refractory"_a = 0.0,
             "clock"_a = 0.0,
             "max_interval"_a = py::none(),
             "pulses_per_tag"_a = codec::default_pulses_per_tag,
             "value is in volts. The other arguments are those of encoder_f.")
        .def("value", &constant_source::value, "The constant, in volts.")
        .def("set_value",
             &constant_source::set_value,
             "value"_a,
             "Change the constant, from any thread.");
}

const submodule arithmetic_module("arithmetic", bind_field_blocks);

} // namespace
} // namespace gr::ifc::bindings
