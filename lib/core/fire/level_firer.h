// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/ifc/kernel/pulses.h>

#include <array>
#include <vector>

namespace gr::ifc::kernel {

//! Adjoining constant pieces, and the converter that they drive.
struct level_run {
    static constexpr size_t most = 256;

    const double* levels;
    const double* ends; //!< null where each piece lasts one period
    size_t size;        //!< at most `most`
    double start;
    double gain;  //!< thresholds for each volt and period
    double leak;  //!< for each period
    double limit; //!< the largest input, in thresholds a period
    double bias;

    double end_of(size_t i) const
    {
        return ends ? ends[i] : start + static_cast<double>(i + 1);
    }
};

/*!
 * \brief The tuned firer::fire() for many constant pieces, with no refractory period.
 *
 * Each kernel has a vector pass over the pieces, a short serial pass that only counts
 * pulses, and a pass over the pulses that finds their times. It stops at a piece that it
 * cannot take (very many pulses, saturation, a very long leak), and leaves it to the
 * plain firer. Nothing in a result depends on where a run begins or ends.
 */
class level_firer
{
public:
    explicit level_firer(const context& where);

    //! Integrate from \p v, in thresholds. Returns the pieces taken.
    size_t fire(const level_run& run, double& v, pulse_queue& train);
    //! Something else has moved the integrator.
    void forget() { d_age = 0; }

private:
    //! The most thresholds that one piece may hold.
    static constexpr double most_area = 63;
    static constexpr size_t most_pulses = level_run::most * 64 + 16;
    //! Leaky steps are summed in the scale of this many periods ago, at most.
    static constexpr size_t oldest = 64;

    //! Fill d_bounds, and return how many pieces are fit to take.
    size_t admit(const level_run& run);
    size_t without_leak(size_t n, double& v, pulse_queue& train);
    size_t count_sparse(size_t n);
    size_t count_dense(size_t n);
    size_t leaky_steps(const level_run& run, size_t n, double& v, double* overshoots);
    size_t leaky_pieces(const level_run& run, size_t n, double& v, double* overshoots);
    //! Fire while \p q, the integrator in the input's direction, is over 1. Returns what
    //! is left.
    double
    discharge(double q, size_t piece, double leak, double* overshoots, size_t& count);
    void time_leaky(const level_run& run, size_t count, pulse_queue& train);

    const double d_rounder; //!< adding and subtracting this snaps a time
    std::array<double, level_run::most + 1> d_bounds{};
    std::array<double, level_run::most> d_inputs{}; //!< in thresholds a period
    std::vector<uint8_t> d_owners;                  //!< the piece of each pulse

    // Without leak, areas are integers, so that their sums are exact.
    std::array<int64_t, level_run::most> d_areas{};
    std::array<int64_t, level_run::most> d_before{}; //!< the sum before each piece
    int64_t d_sum = 0;
    int64_t d_net = 0; //!< the net count of pulses
    bool d_sparse = true;

    std::array<double, level_run::most> d_decays{};
    std::array<double, level_run::most> d_charges{};
    std::array<double, level_run::most> d_ratios{};
    std::vector<double> d_drives; //!< |input| for each pulse

    double d_table_leak = 0;
    std::array<double, oldest + 1> d_growth{}; //!< exp(leak k)
    std::array<double, oldest> d_weights{};    //!< what the k-th step adds to d_scaled
    std::array<double, oldest> d_triggers{};   //!< the threshold in that scale
    size_t d_age = 0;
    double d_scaled = 0; //!< v exp(leak d_age)
};

} // namespace gr::ifc::kernel
