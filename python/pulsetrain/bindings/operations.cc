// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"
#include "recipe.h"

#include <gnuradio/ifc/kernel/formula.h>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

recipe from_table(const std::string& name,
                  const py::dict& arguments,
                  double sample_period,
                  std::optional<double> grid)
{
    const kernel::operator_row& row = kernel::find_operator(name);
    return { [&row, given = values_from(row, arguments), sample_period, grid] {
        return row.make(given, { sample_period, grid });
    } };
}

py::list steps_of(const std::string& text,
                  const std::vector<std::string>& inputs,
                  const std::map<std::string, double>& constants)
{
    const kernel::formula program = kernel::parse_formula({ text }, inputs, constants);
    py::list steps;
    for (const kernel::formula::step& step : program.steps) {
        steps.append(
            py::make_tuple(kernel::name_of(step.code), step.operands, step.value));
    }
    steps.append(py::make_tuple("result", program.results, 0.0));
    return steps;
}

const submodule operations_module("operations", [](py::module_& m) {
    m.attr("DEFAULT_LIMIT") = kernel::default_limit;
    py::class_<recipe>(m, "Operation", "Arithmetic on signals, for trains or streams.")
        .def(
            "outputs",
            [](const recipe& op) { return op.make()->outputs(); },
            "How many trains it makes.")
        .def(
            "ratio",
            [](const recipe& op) {
                const auto r =
                    op.make()->traits().sampling.value_or(kernel::rate_ratio());
                return std::pair(r.up(), r.down());
            },
            "What it multiplies the sample rate by, and what it divides it by.");

    m.def("make",
          &from_table,
          "name"_a,
          "arguments"_a,
          "sample_period"_a,
          "grid"_a,
          "The operation of a row of the table. The last two are a kernel::time_frame.");
    m.def("steps",
          &steps_of,
          "text"_a,
          "inputs"_a,
          "constants"_a,
          "A formula as (function, earlier steps, value). The inputs come first, and "
          "\"result\" last.");
    m.def(
        "doubt_delay",
        [](double seconds, double samples, double samp_rate) {
            std::string doubt;
            kernel::warn_of_delay(
                seconds,
                samples,
                samp_rate,
                kernel::context::array(
                    [&](auto /*level*/, auto& /*topic*/, auto& text) { doubt = text; }));
            return doubt;
        },
        "seconds"_a,
        "samples"_a,
        "samp_rate"_a,
        "Why a delay is surely in the wrong unit; empty if it is not.");
});

} // namespace

} // namespace gr::ifc::bindings
