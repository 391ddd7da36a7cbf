// SPDX-License-Identifier: GPL-3.0-or-later
#include "levels.h"

#include "functions.h"
#include "model/vectorized.h"

namespace gr::ifc::kernel {

level_evaluator::level_evaluator(const formula& program, saturations& limits)
    : d_program(program),
      d_limits(limits),
      d_store(program.steps.size() * height),
      d_columns(program.steps.size())
{
}

void level_evaluator::apply(const signals& in, const signals& out)
{
    for (size_t k = 0; k < d_columns.size(); k++) {
        const formula::step& step = d_program.steps[k];
        d_columns[k] = column(k);
        if (step.code == opcode::constant && bits_of(*column(k)) != bits_of(step.value)) {
            std::fill_n(column(k), height, step.value);
        }
    }
    d_used.assign(in.size(), 0);
    while (const size_t n = align(in)) {
        const double begin = out[0]->horizon();
        evaluate(n, begin);
        for (size_t port = 0; port < out.size(); port++) {
            out[port]->ends.append(d_ends, n);
            out[port]->coefficients.append(d_columns[d_program.results[port]], n);
        }
        for (size_t i = 0; i < n && !d_causes.empty(); i++) {
            for (const size_t result : d_program.results) {
                if (const opcode cause = d_causes[result * height + i];
                    cause != opcode::input) {
                    d_limits.add(cause, i > 0 ? d_ends[i - 1] : begin, d_ends[i]);
                }
            }
        }
    }
    for (size_t r = 0; r < in.size(); r++) {
        in[r]->drop(d_used[r]);
    }
}

size_t level_evaluator::align(const signals& in)
{
    size_t n = height;
    for (size_t r = 0; r < in.size(); r++) {
        n = std::min(n, in[r]->size() - d_used[r]);
    }
    if (n == 0) {
        return 0;
    }
    // Samples on one grid need no merging.
    d_ends = in[0]->ends.begin() + d_used[0];
    for (size_t r = 1; r < in.size(); r++) {
        if (std::memcmp(d_ends, in[r]->ends.begin() + d_used[r], n * sizeof(double)) !=
            0) {
            return in.size() == 2   ? interleave(in, std::integral_constant<size_t, 2>())
                   : in.size() == 4 ? interleave(in, std::integral_constant<size_t, 4>())
                                    : interleave(in, in.size());
        }
    }
    for (size_t r = 0; r < in.size(); r++) {
        d_columns[r] = in[r]->coefficients.begin() + d_used[r];
        d_used[r] += n;
    }
    return n;
}

template <class Count>
size_t level_evaluator::interleave(const signals& in, Count inputs)
{
    constexpr size_t room = std::is_integral_v<Count> ? most_formula_inputs : 4;
    // NOLINTBEGIN: filled before they are read
    std::array<const double*, room> ends, levels;
    std::array<size_t, room> at;
    // NOLINTEND
    for (size_t r = 0; r < inputs; r++) {
        ends[r] = in[r]->ends.begin();
        levels[r] = in[r]->coefficients.begin();
        at[r] = d_used[r];
        d_columns[r] = column(r);
    }
    double* const store = d_store.data();
    size_t n = 0;
    for (size_t stop = 1; n < stop;) {
        for (; n < stop; n++) {
            double end = ends[0][at[0]];
            for (size_t r = 1; r < inputs; r++) {
                end = smaller(end, ends[r][at[r]]);
            }
            d_cuts[n] = end;
            for (size_t r = 0; r < inputs; r++) {
                store[r * height + n] = levels[r][at[r]];
                at[r] += ends[r][at[r]] <= end ? 1 : 0;
            }
        }
        // That many more can be made before any input can run out.
        stop = height;
        for (size_t r = 0; r < inputs; r++) {
            stop = std::min(stop, n + in[r]->size() - at[r]);
        }
    }
    for (size_t r = 0; r < inputs; r++) {
        d_used[r] = at[r];
    }
    d_ends = d_cuts.data();
    return n;
}

void level_evaluator::evaluate(size_t n, double begin)
{
    d_causes.clear();
    for (size_t k = d_program.inputs; k < d_columns.size(); k++) {
        const formula::step& step = d_program.steps[k];
        if (step.code == opcode::constant) {
            continue;
        }
        const bool beyond =
            vectorized([code = step.code,
                        a = d_columns[step.operands.front()],
                        b = d_columns[step.operands[step.operands.size() / 2]],
                        c = d_columns[step.operands.back()],
                        y = column(k),
                        most = largest_of(step.code, d_limits.limit()),
                        n] {
                with_function(code, [=](auto f) {
#pragma omp simd
                    for (size_t i = 0; i < n; i++) {
                        y[i] = f(a[i], b[i], c[i]);
                    }
                });
                int64_t count = 0;
                for (size_t i = 0, stop = can_saturate(code) ? n : 0; i < stop; i++) {
                    count += std::abs(y[i]) <= most ? 0 : 1;
                }
                return count > 0;
            });
        if (!d_causes.empty()) {
            inherit_causes(k, n);
        }
        if (beyond) {
            saturate(k, n, begin);
        }
    }
}

void level_evaluator::saturate(size_t step, size_t n, double begin)
{
    d_causes.resize(d_store.size(), opcode::input);
    const opcode code = d_program.steps[step].code;
    const double unknown = d_limits.unknown_from(step);
    double* const y = column(step);
    for (size_t i = 0; i < n; i++) {
        if (std::abs(y[i]) <= largest_of(code, d_limits.limit())) {
            continue;
        }
        if ((i > 0 ? d_ends[i - 1] : begin) >= unknown) {
            y[i] = 0;
        } else {
            y[i] = saturated(code, y[i], d_limits.limit());
            d_causes[step * height + i] = code;
        }
    }
}

void level_evaluator::inherit_causes(size_t step, size_t n)
{
    const formula::step& own = d_program.steps[step];
    for (size_t place = 0; place < own.operands.size(); place++) {
        for (size_t i = 0; i < n; i++) {
            const opcode cause = d_causes[own.operands[place] * height + i];
            const bool passed_over =
                own.code == opcode::where &&
                place == (d_columns[own.operands[0]][i] != 0 ? 2 : 1);
            if (cause != opcode::input && !passed_over) {
                d_causes[step * height + i] = cause;
            }
        }
    }
}

} // namespace gr::ifc::kernel
