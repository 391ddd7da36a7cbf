// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/encoder.h>
#include <gnuradio/ifc/kernel/gate.h>

#include <vector>

namespace gr::ifc::kernel {

//! \throws std::invalid_argument for bad \p settings, or a gate on a sparse converter.
void check_gate(const gate_settings& settings, const train_params& params);

//! The encoder of a real signal, or those of I and Q, behind one gate if that is asked
//! for.
class channel_encoder
{
public:
    //! \throws as check_gate() does.
    channel_encoder(size_t rails,
                    const train_params& params,
                    interpolation between,
                    const gate_settings& gating,
                    const context& where,
                    const flaws& wanted = {});

    //! Take \p n samples that lie \p stride apart. Q follows each I. T is float or
    //! double.
    template <class T>
    void encode(const T* samples, size_t n, std::ptrdiff_t stride);

    // As for an encoder. A restart also puts the noise floor in doubt.
    void request(const train_params& params);
    void restart(event kind, const train_params& params);
    bool paused() const { return d_rails[0].paused(); }
    void trust_threshold();
    void watch_to_the_end();
    void close();

    //! Tie the next sample to a radio's clock.
    void anchor(const wall_time& time);
    //! The gate, or null.
    gate* own_gate() { return d_gate ? &*d_gate : nullptr; }
    void adjust(const gate_settings& gating);

    size_t rails() const { return d_rails.size(); }
    pulse_queue& train(size_t rail) { return d_rails[rail].train(); }
    const pulse_queue& train(size_t rail) const { return d_rails[rail].train(); }
    const train_params& params() const { return d_rails[0].params(); }

private:
    //! Encode or leave out what the gate has judged; with \p all, the rest too.
    void drain(bool all);

    std::vector<encoder> d_rails;
    gate_settings d_gating;
    std::optional<gate> d_gate;
    int64_t d_item;
};

} // namespace gr::ifc::kernel
