// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

#include <memory>
#include <vector>

//! Filters. Each begins from rest at every start and gap of its input.
namespace gr::ifc::kernel {

//! The most pieces of its input that an FIR filter remembers in a stream.
inline constexpr size_t longest_fir_memory = 1 << 22;

/*!
 * y(t) = the sum of taps[k] x(t - k spacing), with \p spacing in seconds.
 * \throws std::invalid_argument for bad taps or spacing.
 */
std::unique_ptr<operation> make_fir(const std::vector<double>& taps, double spacing);

/*!
 * Of make_fir()'s mean over each sample period, every \p decimation th. With 1 it is
 * make_fir(). \throws std::invalid_argument for a bad argument.
 */
std::unique_ptr<operation>
make_decimating_fir(const std::vector<double>& taps, double spacing, int decimation);

/*!
 * I and Q, with \p frequency in Hz moved to 0, through \p taps that are a sample period
 * apart; of that, every \p decimation th sample. The oscillator has phase 0 when the
 * first sample reaches the middle tap. \throws std::invalid_argument for a bad argument.
 */
std::unique_ptr<operation> make_channel_filter(const std::vector<double>& taps,
                                               std::shared_ptr<const setting> frequency,
                                               int decimation);

/*!
 * y' = 2 pi cutoff (x - y), with \p cutoff in Hz.
 * \throws std::invalid_argument for a bad cutoff.
 */
std::unique_ptr<operation> make_one_pole(double cutoff);

} // namespace gr::ifc::kernel
