// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "saturations.h"

namespace gr::ifc::kernel {

//! Works a formula out on pieces of degree 0: each step for many pieces at once.
class level_evaluator
{
public:
    //! Both must outlive it. The constants of \p program may change between calls.
    level_evaluator(const formula& program, saturations& limits);

    void apply(const signals& in, const signals& out);

private:
    //! The pieces in one turn. A dozen columns of that many fit the first cache.
    static constexpr size_t height = 256;

    double* column(size_t step) { return &d_store[step * height]; }
    //! Find the next pieces that all inputs share, and return how many.
    size_t align(const signals& in);
    template <class Count>
    size_t interleave(const signals& in, Count inputs);
    void evaluate(size_t n, double begin);
    void saturate(size_t step, size_t n, double begin);
    void inherit_causes(size_t step, size_t n);

    const formula& d_program;
    saturations& d_limits;
    std::vector<double> d_store;
    std::vector<const double*> d_columns; //!< for each step
    std::vector<size_t> d_used;           //!< pieces of each input
    std::array<double, height> d_cuts{};
    const double* d_ends = nullptr;
    //! For each value, the code of a step that has shaped it by saturating, or
    //! opcode::input. Empty while none has.
    std::vector<opcode> d_causes;
};

} // namespace gr::ifc::kernel
