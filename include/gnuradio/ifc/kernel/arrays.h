// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/channel_encoder.h>
#include <gnuradio/ifc/kernel/operation.h>
#include <gnuradio/ifc/kernel/seconds.h>

#include <functional>
#include <optional>
#include <vector>

//! Whole trains through the streaming kernels. Times here are in seconds.
namespace gr::ifc::kernel {

//! A finite train in someone else's memory.
struct train_view {
    const double* times = nullptr;
    const int8_t* polarities = nullptr;
    size_t size = 0;
    std::vector<mark> marks; //!< the first is its start
    double stop = 0;

    double start() const { return marks.front().time; }
};

//! Hands a whole train to a kernel in cache-sized parts.
class train_feed
{
public:
    //! The kernel counts periods of \p samp_rate from the time \p zero.
    explicit train_feed(const train_view& train, double zero = 0, double samp_rate = 1);

    //! Append the next part to \p queue, whose origin may move. The last part closes it.
    void next(pulse_queue& queue);
    //! One of the train's anchors, moved to the nearest item.
    anchor anchor_for(const timed_anchor& tie) const;

private:
    double local(double time) const { return (time - d_zero) * d_samp_rate; }

    const train_view* d_train;
    double d_zero;
    double d_samp_rate;
    size_t d_pulse = 0;
    size_t d_mark = 0;
};

//! Encode \p n samples that lie \p stride apart. T is float or double.
template <class T>
pulse_queue encode_array(const T* samples,
                         size_t n,
                         std::ptrdiff_t stride,
                         const train_params& params,
                         interpolation between,
                         const context& where,
                         const flaws& wanted = {});

//! The same behind a gate, for one rail or for I and Q. Q follows each I.
template <class T>
std::vector<pulse_queue> encode_bursts(const T* samples,
                                       size_t n,
                                       size_t rails,
                                       const train_params& params,
                                       const gate_settings& gating,
                                       const context& where);

//! Makes an operation afresh for each use.
using operation_maker = std::function<std::unique_ptr<operation>()>;

//! One train for each of the operation's outputs. A result that would pass
//! max_pulses_per_array is an error, which is reported before much of it is made. So is
//! one that passes max_pulses_per_sample at the operands' \p samp_rate, which may be 0
//! for none unless the operation gives samples.
std::vector<pulse_queue> operate_on_arrays(const operation_maker& make,
                                           const std::vector<train_view>& operands,
                                           reading how,
                                           std::optional<double> threshold,
                                           const context& where,
                                           double samp_rate = 0);

//! The same, but a sparse result may come up to the limit before it is refused.
std::vector<pulse_queue> operate_on_arrays(std::unique_ptr<operation> op,
                                           const std::vector<train_view>& operands,
                                           reading how,
                                           std::optional<double> threshold,
                                           const context& where);

//! The integral of a * b.
double inner_of_arrays(const train_view& a,
                       const train_view& b,
                       reading how,
                       const context& where);

//! The whole signal of a train, with times counted from its start.
piece_queue read_array(const train_view& train, reading how, const context& where);

//! The train of the straight lines through \p n points, at least one, in order of time.
pulse_queue fire_lines(const double* times,
                       const double* values,
                       size_t n,
                       const train_params& params,
                       const context& where);

//! Write \p n samples, the first at the train's start.
void reconstruct_array(const train_view& train,
                       double samp_rate,
                       reading how,
                       double* samples,
                       size_t n,
                       const context& where);

//! The same for the one signal that all of \p trains saw, from the earliest start. It is
//! 0 after the earliest stop.
void reconstruct_array(const std::vector<train_view>& trains,
                       double samp_rate,
                       reading how,
                       double* samples,
                       size_t n,
                       const context& where);

} // namespace gr::ifc::kernel
