// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/gate.h>
#include <gnuradio/ifc/kernel/operation.h>

#include <complex>
#include <memory>
#include <vector>

//! Filters. Each begins from rest at every start and gap of its input.
namespace gr::ifc::kernel {

//! The most pieces of its input that an FIR filter remembers in a stream.
inline constexpr size_t longest_fir_memory = 1 << 22;

//! Complex numbers, which a list of real ones can stand for.
struct complex_list : std::vector<std::complex<double>> {
    complex_list() = default;
    complex_list(std::initializer_list<std::complex<double>> items) : vector(items) {}
    template <class T>
    complex_list(const std::vector<T>& items) : vector(items.begin(), items.end())
    {
    }
};

/*!
 * y(t) = the sum of taps[k] x(t - k spacing), with \p spacing in seconds, or else one
 * sample. \p sample_period is that in the kernel's time; 0 for a train that has none.
 * \throws std::invalid_argument for bad taps or spacing.
 */
std::unique_ptr<operation> make_fir(const std::vector<double>& taps,
                                    std::optional<double> spacing,
                                    double sample_period = 1);

/*!
 * Of make_fir()'s mean over each sample period, every \p decimation th. With 1 it is
 * make_fir(). \throws std::invalid_argument for a bad argument.
 */
std::unique_ptr<operation> make_decimating_fir(const std::vector<double>& taps,
                                               std::optional<double> spacing,
                                               int decimation,
                                               double sample_period = 1);

//! Report a spacing of taps that was surely meant in samples.
void warn_of_spacing(double seconds, double samp_rate, const context& where);
//! Likewise a delay, which is the sum of the two, if one was surely meant as the other.
void warn_of_delay(double seconds,
                   double samples,
                   double samp_rate,
                   const context& where);

/*!
 * I and Q, with \p frequency in Hz moved to 0, through \p taps that are a sample period
 * apart; of that, every \p decimation th sample. The oscillator has phase 0 when the
 * first sample reaches the middle tap. \throws std::invalid_argument for a bad argument.
 */
std::unique_ptr<operation> make_channel_filter(const complex_list& taps,
                                               std::shared_ptr<const setting> frequency,
                                               int decimation);

/*!
 * y' = 2 pi cutoff (x - y), with \p cutoff in Hz.
 * \throws std::invalid_argument for a bad cutoff.
 */
std::unique_ptr<operation> make_one_pole(double cutoff);

// The rest work on the mean over each sample period, and throw std::invalid_argument for
// a bad argument. The table in operators.h describes each.

//! \p sos has b0, b1, b2, a0, a1 and a2 of each section in turn.
std::unique_ptr<operation> make_iir(const std::vector<double>& sos);
std::unique_ptr<operation> make_dc_blocker(int length, bool long_form);
//! With no \p taps, it designs them.
std::unique_ptr<operation> make_resampler(int interpolation,
                                          int decimation,
                                          std::vector<double> taps,
                                          double fractional_bw);
std::unique_ptr<operation> make_fm_demodulator(double gain);

struct agc_settings {
    double rate;
    double reference;
    double gain;
    double max_gain;
};
std::unique_ptr<operation> make_agc(const agc_settings& settings, bool iq);
std::unique_ptr<operation> make_squelch(const gate_settings& settings, bool iq);

} // namespace gr::ifc::kernel
