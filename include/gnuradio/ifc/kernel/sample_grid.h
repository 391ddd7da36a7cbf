// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>

namespace gr::ifc::kernel {

/*!
 * \brief The cells on which a train's samples were held.
 *
 * Cell 0 is that of the sample that grid_phase tells of. In a stream every edge is a
 * multiple of the quantum, and does not depend on the origin.
 */
class sample_grid
{
public:
    sample_grid() = default;

    //! The grid of a train that has a start or a gap with \p params at \p time.
    sample_grid(const train_params& params, double time, const context& where);

    //! Whether \p params have a grid, and in a stream one of a size that it can work
    //! with.
    static bool usable(const train_params& params, const context& where);

    //! In sample periods.
    double period() const { return d_period; }

    //! Whether edge(n) is even_edge(n), which vector code can work out.
    bool even() const { return d_even; }
    double even_edge(double cell) const
    {
        return (d_whole + cell * d_period) + d_fraction;
    }

    //! When \p cell begins.
    double edge(int64_t cell) const
    {
        if (d_even) {
            return even_edge(static_cast<double>(cell));
        }
        const double periods = static_cast<double>(cell) * d_period;
        const double whole = std::floor(periods);
        return (d_whole + whole) +
               ((periods - whole + d_fraction + d_rounder) - d_rounder);
    }

    //! The cell that holds \p time. An edge belongs to the cell that it begins.
    int64_t cell_at(double time) const;

    //! How many of \p n pieces with these \p ends are just the cells from \p cell on.
    size_t count_cells(const double* ends, size_t n, int64_t cell) const;

    //! Move the origin up by \p items.
    void shift(double items) { d_whole -= items; }

private:
    double d_period = 1;
    double d_whole = 0; //!< with d_fraction, where cell 0 begins
    double d_fraction = 0;
    double d_rounder = 0;
    bool d_even = true;
};

} // namespace gr::ifc::kernel
