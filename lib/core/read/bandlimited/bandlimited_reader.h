// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "read/smooth_reader.h"
#include "windowed_fit.h"

namespace gr::ifc::kernel {

/*!
 * \brief Reads a run of intervals as the band-limited signal that best explains them.
 *
 * The smooth reading is the first guess inside long intervals, and stands alone in one
 * that is too long to bridge.
 */
class bandlimited_reader : public smooth_reader
{
public:
    bandlimited_reader(reading how, const context& where, double start);

    double hold_back(const train_params& params) const override;
    void shift(double items) override;

protected:
    void pass_on(size_t from, size_t to) override;
    void end_run() override;

private:
    void take_shaped(const interval& next, const polynomial& shape, double spacing);
    //! The time between knots, in sample periods.
    double spacing_for(double samp_rate) const;
    void heed_fit();
    void report_sparse();

    windowed_fit d_fit;
    bool d_reported_sparse = false;
};

} // namespace gr::ifc::kernel
