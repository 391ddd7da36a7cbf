// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/composition.h>
#include <gnuradio/ifc/kernel/formula.h>
#include <gnuradio/ifc/kernel/mixing.h>
#include <gnuradio/ifc/kernel/unary.h>

#include "merge.h"

#include <cmath>
#include <functional>
#include <stdexcept>
#include <string>

namespace gr::ifc::kernel {

operation_traits operation::traits() const
{
    const std::optional<int> down = decimation();
    return { look_ahead(),
             steady_grid(),
             down ? std::optional(rate_ratio(1, *down)) : std::nullopt,
             0 };
}

std::optional<int> traited_operation::decimation() const
{
    return d_traits.sampling ? std::optional<int>(d_traits.sampling->down())
                             : std::nullopt;
}

void add_pieces(piece_queue& a, piece_queue& b, piece_queue& out)
{
    out.degree = std::max(a.degree, b.degree);
    if (out.degree == 0) {
        merge_levels(a, b, out, std::plus<>());
        return;
    }
    merge(a, b, out, [](polynomial x, const polynomial& y) {
        x.degree = std::max(x.degree, y.degree);
        for (int k = 0; k <= y.degree; k++) {
            x.c[k] += y.c[k];
        }
        return x;
    });
}

void multiply_pieces(piece_queue& a, piece_queue& b, piece_queue& out)
{
    out.degree = a.degree + b.degree;
    if (out.degree == 0) {
        merge_levels(a, b, out, std::multiplies<>());
    } else {
        merge(a, b, out, std::multiplies<>());
    }
}

namespace {

class affine_operation : public traited_operation
{
public:
    affine_operation(std::shared_ptr<const setting> gain,
                     std::shared_ptr<const setting> offset,
                     std::optional<double> grid = std::nullopt)
        : d_gain(std::move(gain)), d_offset(std::move(offset))
    {
        d_traits.steady_grid = grid;
    }

    size_t inputs() const override { return 1; }

    void adopt(const operation& fresh) override
    {
        const auto& other = dynamic_cast<const affine_operation&>(fresh);
        d_gain = other.d_gain;
        d_offset = other.d_offset;
    }

    void apply(const signals& in, const signals& out) override
    {
        piece_queue& x = *in[0];
        piece_queue& y = *out[0];
        y.degree = x.degree;
        const size_t stride = x.degree + 1;
        const size_t n = x.size() * stride;
        const double gain = d_gain ? d_gain->get() : 1;
        const double offset = d_offset ? d_offset->get() : 0;
        double* mapped = y.coefficients.room(n);
        for (size_t i = 0; i < n; i++) {
            mapped[i] = gain * x.coefficients[i];
        }
        for (size_t i = 0; i < n; i += stride) {
            mapped[i] += offset;
        }
        y.coefficients.commit(n);
        y.ends.append(x.ends.begin(), x.size());
        x.drop(x.size());
    }

private:
    std::shared_ptr<const setting> d_gain;
    std::shared_ptr<const setting> d_offset;
};

//! Adds in a balanced tree, so that a piece passes through log2(terms) merges.
std::unique_ptr<operation> sum_of_terms(composition graph, composition::wires terms)
{
    for (size_t i = 0; i + 1 < terms.size(); i += 2) {
        auto pair = make_formula(parse_formula({ "a + b" }, { "a", "b" }));
        terms.push_back(graph.add(std::move(pair), { terms[i], terms[i + 1] })[0]);
    }
    return std::move(graph).compose({ terms.back() });
}

std::unique_ptr<operation> of_i_and_q(const std::string& text,
                                      const formula_settings& settings = {})
{
    return make_formula(parse_formula({ text }, { "i", "q" }), settings);
}

} // namespace

std::unique_ptr<operation> make_steady(double grid)
{
    return std::make_unique<affine_operation>(
        nullptr, nullptr, require_non_negative("grid", grid));
}

setting::setting(std::string name, double value) : d_name(std::move(name)) { set(value); }

void setting::set(double value)
{
    if (!std::isfinite(value)) {
        throw std::invalid_argument(d_name + " must be finite, not " + show(value));
    }
    d_value = value;
}

std::unique_ptr<operation> make_sum(int num_inputs)
{
    if (num_inputs < 2) {
        throw std::invalid_argument("num_inputs must be 2 or more, not " +
                                    std::to_string(num_inputs));
    }
    composition graph(num_inputs);
    composition::wires terms = graph.inputs();
    return sum_of_terms(std::move(graph), std::move(terms));
}

std::unique_ptr<operation> make_product()
{
    return make_formula(parse_formula({ "a * b" }, { "a", "b" }));
}

std::unique_ptr<operation> make_difference()
{
    return make_formula(parse_formula({ "a - b" }, { "a", "b" }));
}

void require_numbers(const std::string& name, const std::vector<double>& values)
{
    if (values.empty()) {
        throw std::invalid_argument(name + " must hold at least one number");
    }
    for (size_t i = 0; i < values.size(); i++) {
        if (!std::isfinite(values[i])) {
            throw std::invalid_argument(name + "[" + std::to_string(i) +
                                        "] must be finite, not " + show(values[i]));
        }
    }
}

std::unique_ptr<operation> make_weighted_sum(const std::vector<double>& weights)
{
    require_numbers("weights", weights);
    composition graph(weights.size());
    composition::wires terms = graph.inputs();
    for (size_t i = 0; i < terms.size(); i++) {
        const auto gain = std::make_shared<setting>("weights", weights[i]);
        terms[i] = graph.add(make_affine(gain, nullptr), { terms[i] })[0];
    }
    return sum_of_terms(std::move(graph), std::move(terms));
}

std::unique_ptr<operation> make_affine(std::shared_ptr<const setting> gain,
                                       std::shared_ptr<const setting> offset)
{
    return std::make_unique<affine_operation>(std::move(gain), std::move(offset));
}

std::unique_ptr<operation> make_on_itself(std::unique_ptr<operation> op)
{
    composition graph(1);
    const composition::wires results = graph.add(std::move(op), { 0, 0 });
    return std::move(graph).compose(results);
}

std::unique_ptr<operation> make_quotient(double limit, double sample_period)
{
    return make_formula(parse_formula({ "a / b" }, { "a", "b" }),
                        { limit, sample_period, std::nullopt });
}

std::unique_ptr<operation>
make_inverse(double numerator, double limit, double sample_period)
{
    return make_formula(
        parse_formula({ "numerator / x" }, { "x" }, { { "numerator", numerator } }),
        { limit, sample_period, std::nullopt });
}

std::unique_ptr<operation> make_absolute()
{
    return make_formula(parse_formula({ "abs(x)" }, { "x" }));
}

std::unique_ptr<operation> make_complex_product(bool conjugate)
{
    using texts = std::vector<std::string>;
    return make_formula(parse_formula(conjugate ? texts{ "a*c + b*d", "b*c - a*d" }
                                                : texts{ "a*c - b*d", "b*c + a*d" },
                                      { "a", "b", "c", "d" }));
}

std::unique_ptr<operation> make_magnitude_squared() { return of_i_and_q("i*i + q*q"); }

std::unique_ptr<operation> make_magnitude() { return of_i_and_q("sqrt(i*i + q*q)"); }

std::unique_ptr<operation> make_phase(double grid)
{
    // A threshold that suits volts says nothing about radians, so it is steady.
    return of_i_and_q("atan2(q, i)",
                      { default_limit, 1, require_non_negative("grid", grid) });
}

} // namespace gr::ifc::kernel
