// SPDX-License-Identifier: GPL-3.0-or-later
#include "curves.h"
#include "levels.h"

#include <algorithm>

namespace gr::ifc::kernel {

namespace {

class formula_operation final : public traited_operation
{
public:
    formula_operation(formula program, const formula_settings& settings)
        : d_program(std::move(program)),
          d_limits(d_program, settings),
          d_levels(d_program, d_limits),
          d_curves(d_program, d_limits)
    {
        d_traits.steady_grid = settings.steady_grid;
    }

    size_t inputs() const override { return d_program.inputs; }
    size_t outputs() const override { return d_program.results.size(); }
    void enter(const context& where) override { d_limits.enter(where); }
    void note(size_t port, const mark& m) override { d_limits.note(port, m); }
    void shift(double items) override { d_limits.shift(items); }
    std::optional<double> take_saturation(double until) override
    {
        return d_limits.take(until);
    }

    void ended(size_t port, double time, double overdue) override
    {
        d_limits.ended(port, time, overdue);
    }

    void adopt(const operation& fresh) override
    {
        const auto& other = dynamic_cast<const formula_operation&>(fresh);
        for (size_t k = 0; k < d_program.steps.size(); k++) {
            d_program.steps[k].value = other.d_program.steps.at(k).value;
        }
        d_limits.set_limit(other.d_limits.limit());
    }

    void apply(const signals& in, const signals& out) override
    {
        int degrees = 0;
        for (const piece_queue* signal : in) {
            degrees += signal->degree;
        }
        // The paper's two operations have tuned merges.
        if (is_just(opcode::add)) {
            add_pieces(*in[0], *in[1], *out[0]);
        } else if (is_just(opcode::multiply) && degrees <= max_degree) {
            multiply_pieces(*in[0], *in[1], *out[0]);
        } else if (degrees == 0) {
            d_levels.apply(in, out);
        } else {
            d_curves.apply(in, out);
        }
    }

private:
    //! Whether the whole formula is this function of its two inputs.
    bool is_just(opcode code) const
    {
        const formula::step& last = d_program.steps.back();
        return inputs() == 2 && d_program.steps.size() == 3 && outputs() == 1 &&
               d_program.results[0] == 2 && last.code == code &&
               last.operands[0] != last.operands[1];
    }

    formula d_program;
    saturations d_limits;
    level_evaluator d_levels;
    curve_evaluator d_curves;
};

} // namespace

std::unique_ptr<operation> make_formula(formula program, const formula_settings& settings)
{
    return std::make_unique<formula_operation>(std::move(program), settings);
}

} // namespace gr::ifc::kernel
