// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/operation.h>

#include "merge.h"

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

} // namespace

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

} // namespace gr::ifc::kernel
