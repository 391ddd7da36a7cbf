// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pieces.h>
#include <gnuradio/ifc/kernel/sample_grid.h>

#include <optional>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief The taps of an FIR filter, on held samples that are a whole number of cells
 * apart.
 *
 * The output then turns only where the input does, so it is a sum for each cell. A cell
 * that comes in parts reaches the later taps as its mean. The functions that it shares
 * with fir.cc's tapped_line are described there.
 */
class cell_line
{
public:
    static bool suits(size_t taps, double spacing, const sample_grid& grid);
    cell_line(const std::vector<double>& taps, double spacing, const sample_grid& grid);

    size_t waiting() const { return 0; }
    bool retap(const std::vector<double>& taps, double spacing, double now);
    void enter(double time, const polynomial& x);
    void extend(double end, piece_queue& out, size_t enough);
    void shift(double items) { d_grid.shift(items); }

    //! As filter_operation::take_run(), for pieces that are whole cells.
    size_t take_cells(const piece_queue& x, size_t first, double until, piece_queue& out);

private:
    //! The outputs for \p n cells that follow the past, and whose levels lie behind it.
    void convolve(size_t n, double* out);
    //! Make the first \p n of those cells a part of the past.
    void pass(size_t n);

    sample_grid d_grid;
    std::vector<double> d_taps;
    bool d_symmetric = false;
    size_t d_stride = 1;           //!< cells between taps
    fifo<double> d_past;           //!< the levels that a later tap has yet to see
    size_t d_silent = 0;           //!< how many of the last of them are 0, at least
    std::optional<int64_t> d_cell; //!< the open one
    double d_area = 0;             //!< of that, so far
    double d_level = 0;
    bool d_begun = false;
};

} // namespace gr::ifc::kernel
