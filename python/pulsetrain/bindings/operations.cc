// SPDX-License-Identifier: GPL-3.0-or-later
// Each kernel::make_NAME, as NAME.
#include "numbers.h"
#include "recipe.h"

#include <gnuradio/ifc/kernel/filters.h>
#include <gnuradio/ifc/kernel/mixing.h>
#include <gnuradio/ifc/kernel/unary.h>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

//! The function from the arguments of \p make to its recipe.
template <class... Arguments>
auto deferred(std::unique_ptr<kernel::operation> (*make)(Arguments...))
{
    return [make](const Arguments&... values) {
        return recipe{ [=] { return make(values...); } };
    };
}

recipe affine_recipe(double gain, double offset)
{
    return deferred(kernel::make_affine)(
        std::make_shared<kernel::setting>("gain", gain),
        std::make_shared<kernel::setting>("offset", offset));
}

recipe unary_recipe(const std::string& name, bool is_complex)
{
    const kernel::unary_row& row = kernel::find_unary(name);
    if (is_complex && !row.of_complex) {
        throw std::invalid_argument(name + " takes a real train; give it I or Q alone");
    }
    return { is_complex ? row.of_complex : row.of_real };
}

const submodule operations_module("operations", [](py::module_& m) {
    m.attr("DEFAULT_LIMIT") = kernel::default_limit;
    py::class_<recipe>(m, "Operation", "Arithmetic on signals, for trains or streams.")
        .def(
            "outputs",
            [](const recipe& op) { return op.make()->outputs(); },
            "How many trains it makes.")
        .def(
            "decimation",
            [](const recipe& op) { return op.make()->decimation(); },
            "The sample periods for each sample that it makes; None if it needs no "
            "rate.");

    m.def("product", deferred(kernel::make_product));
    m.def("quotient", deferred(kernel::make_quotient), "limit"_a, "sample_period"_a);
    m.def("inverse",
          deferred(kernel::make_inverse),
          "numerator"_a,
          "limit"_a,
          "sample_period"_a);
    m.def("affine", &affine_recipe, "gain"_a, "offset"_a);
    m.def("complex_product", deferred(kernel::make_complex_product), "conjugate"_a);
    m.def("magnitude_squared", deferred(kernel::make_magnitude_squared));
    m.def("phase", deferred(kernel::make_phase), "grid"_a);
    m.def("steady", deferred(kernel::make_steady), "grid"_a);
    m.def("one_pole", deferred(kernel::make_one_pole), "cutoff"_a);
    m.def("unary", &unary_recipe, "name"_a, "is_complex"_a);
    m.def(
        "weighted_sum",
        [](const number_list& weights) {
            return deferred(kernel::make_weighted_sum)(real_list("weights", weights));
        },
        "weights"_a);
    m.def(
        "fir",
        [](const number_list& taps, double spacing, int decimation) {
            return deferred(kernel::make_decimating_fir)(
                real_list("taps", taps), spacing, decimation);
        },
        "taps"_a,
        "spacing"_a,
        "decimation"_a = 1);
    m.def(
        "channel_filter",
        [](const number_list& taps, double frequency, int decimation) {
            return deferred(kernel::make_channel_filter)(
                real_list("taps", taps),
                std::make_shared<kernel::setting>("frequency", frequency),
                decimation);
        },
        "taps"_a,
        "frequency"_a,
        "decimation"_a);
});

} // namespace

} // namespace gr::ifc::bindings
