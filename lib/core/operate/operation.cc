// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/operation.h>

#include "merge.h"

#include <cmath>
#include <functional>
#include <stdexcept>
#include <string>

namespace gr::ifc::kernel {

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

//! Adds in a balanced tree, so that a piece passes through log2(inputs) merges.
class sum_operation : public operation
{
public:
    explicit sum_operation(size_t inputs) : d_partial(inputs - 2) {}

    size_t inputs() const override { return d_partial.size() + 2; }

    void begin(double time) override
    {
        for (piece_queue& partial : d_partial) {
            partial.start = time;
        }
    }

    void apply(const signals& in, const signals& out) override
    {
        const auto term = [&](size_t i) -> piece_queue& {
            return i < in.size() ? *in[i] : d_partial[i - in.size()];
        };
        for (size_t i = 0; i <= d_partial.size(); i++) {
            add_pieces(term(2 * i),
                       term(2 * i + 1),
                       i < d_partial.size() ? d_partial[i] : *out[0]);
        }
    }

    void shift(double items) override
    {
        for (piece_queue& partial : d_partial) {
            partial.shift(items);
        }
    }

private:
    std::vector<piece_queue> d_partial;
};

class product_operation : public operation
{
public:
    size_t inputs() const override { return 2; }

    void apply(const signals& in, const signals& out) override
    {
        multiply_pieces(*in[0], *in[1], *out[0]);
    }
};

//! Move all of \p in to \p out, as gain * x + offset.
void map_pieces(piece_queue& in, double gain, double offset, piece_queue& out)
{
    out.degree = in.degree;
    const size_t stride = in.degree + 1;
    const size_t n = in.size() * stride;
    double* mapped = out.coefficients.room(n);
    for (size_t i = 0; i < n; i++) {
        mapped[i] = gain * in.coefficients[i];
    }
    for (size_t i = 0; i < n; i += stride) {
        mapped[i] += offset;
    }
    out.coefficients.commit(n);
    out.ends.append(in.ends.begin(), in.size());
    in.drop(in.size());
}

class weighted_sum_operation : public operation
{
public:
    explicit weighted_sum_operation(const std::vector<double>& weights)
        : d_weights(weights),
          d_scaled(weights.size()),
          d_terms(weights.size()),
          d_sum(weights.size())
    {
    }

    size_t inputs() const override { return d_weights.size(); }

    void begin(double time) override
    {
        for (piece_queue& term : d_scaled) {
            term.start = time;
        }
        d_sum.begin(time);
    }

    void apply(const signals& in, const signals& out) override
    {
        for (size_t i = 0; i < in.size(); i++) {
            d_terms[i] = d_weights[i] == 1 ? in[i] : &d_scaled[i];
            if (d_weights[i] != 1) {
                map_pieces(*in[i], d_weights[i], 0, d_scaled[i]);
            }
        }
        d_sum.apply(d_terms, out);
    }

    void shift(double items) override
    {
        for (piece_queue& term : d_scaled) {
            term.shift(items);
        }
        d_sum.shift(items);
    }

private:
    const std::vector<double> d_weights;
    std::vector<piece_queue> d_scaled;
    signals d_terms;
    sum_operation d_sum;
};

class affine_operation : public operation
{
public:
    affine_operation(std::shared_ptr<const setting> gain,
                     std::shared_ptr<const setting> offset)
        : d_gain(std::move(gain)), d_offset(std::move(offset))
    {
    }

    size_t inputs() const override { return 1; }

    void apply(const signals& in, const signals& out) override
    {
        map_pieces(
            *in[0], d_gain ? d_gain->get() : 1, d_offset ? d_offset->get() : 0, *out[0]);
    }

private:
    const std::shared_ptr<const setting> d_gain;
    const std::shared_ptr<const setting> d_offset;
};

class steady_operation : public affine_operation
{
public:
    explicit steady_operation(double grid)
        : affine_operation(nullptr, nullptr), d_grid(grid)
    {
    }

    std::optional<double> steady_grid() const override { return d_grid; }

private:
    const double d_grid;
};

} // namespace

std::unique_ptr<operation> make_steady(double grid)
{
    return std::make_unique<steady_operation>(require_non_negative("grid", grid));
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
    return std::make_unique<sum_operation>(num_inputs);
}

std::unique_ptr<operation> make_product()
{
    return std::make_unique<product_operation>();
}

std::unique_ptr<operation> make_difference() { return make_weighted_sum({ 1, -1 }); }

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
    if (weights.size() == 1) {
        return make_affine(std::make_shared<setting>("weights", weights[0]), nullptr);
    }
    return std::make_unique<weighted_sum_operation>(weights);
}

std::unique_ptr<operation> make_affine(std::shared_ptr<const setting> gain,
                                       std::shared_ptr<const setting> offset)
{
    return std::make_unique<affine_operation>(std::move(gain), std::move(offset));
}

} // namespace gr::ifc::kernel
