// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/channel_encoder.h>
#include <gnuradio/ifc/kernel/interruption.h>

#include "model/vectorized.h"

#include <stdexcept>

namespace gr::ifc::kernel {

void check_gate(const gate_settings& settings, const train_params& params)
{
    settings.validate();
    if (settings.any() && !params.self_ranging()) {
        throw std::invalid_argument(
            "a gate makes a steady train, which has no threshold; leave one of them out");
    }
}

channel_encoder::channel_encoder(size_t rails,
                                 const train_params& params,
                                 interpolation between,
                                 const gate_settings& gating,
                                 const context& where,
                                 const flaws& wanted)
    : d_gating(gating), d_item(where.first_item)
{
    check_gate(gating, params);
    d_rails.reserve(rails);
    while (d_rails.size() < rails) {
        d_rails.emplace_back(params, between, where, wanted.of_rail(d_rails.size()));
    }
    if (gating.any()) {
        d_gate.emplace(gating, rails, params.samp_rate);
    }
}

template <class T>
void channel_encoder::encode(const T* samples, size_t n, std::ptrdiff_t stride)
{
    constexpr size_t chunk = 1024;
    for (size_t done = 0; done < n; done += chunk) {
        checkpoint(done);
        const size_t count = std::min(n - done, chunk);
        for (size_t rail = 0; rail < rails(); rail++) {
            const T* x = samples + static_cast<std::ptrdiff_t>(done) * stride + rail;
            if (!d_gate) {
                d_rails[rail].encode(x, count, stride);
                continue;
            }
            with_stride(stride,
                        [x,
                         copy = d_gate->room(rail, count),
                         size = static_cast<int>(count)](auto step) {
                            for (int i = 0; i < size; i++) {
                                copy[i] = x[i * step];
                            }
                        });
        }
        if (d_gate) {
            d_gate->commit(count);
            drain(false);
        }
    }
    d_item += static_cast<int64_t>(n);
}

template void channel_encoder::encode(const float*, size_t, std::ptrdiff_t);
template void channel_encoder::encode(const double*, size_t, std::ptrdiff_t);

void channel_encoder::drain(bool all)
{
    if (!d_gate) {
        return;
    }
    if (all) {
        d_gate->flush();
    }
    for (; const gate::run* run = d_gate->front(); d_gate->pop()) {
        for (size_t rail = 0; rail < rails(); rail++) {
            run->open ? d_rails[rail].encode(d_gate->samples(rail), run->size)
                      : d_rails[rail].pause(run->size, run->noise_floor);
        }
    }
}

void channel_encoder::request(const train_params& params)
{
    check_gate(d_gating, params);
    for (encoder& rail : d_rails) {
        rail.request(params);
    }
}

void channel_encoder::adjust(const gate_settings& gating)
{
    d_gating = gating;
    if (!gating.any()) {
        drain(true);
        d_gate.reset();
    } else if (d_gate) {
        d_gate->adjust(gating);
    } else {
        d_gate.emplace(gating, rails(), params().samp_rate);
    }
}

void channel_encoder::restart(event kind, const train_params& params)
{
    drain(true);
    for (encoder& rail : d_rails) {
        rail.restart(kind, params);
    }
    if (d_gate) {
        d_gate.emplace(d_gating, rails(), params.samp_rate);
    }
}

void channel_encoder::trust_threshold()
{
    for (encoder& rail : d_rails) {
        rail.trust_threshold();
    }
}

void channel_encoder::watch_to_the_end()
{
    for (encoder& rail : d_rails) {
        rail.watch_to_the_end();
    }
}

void channel_encoder::anchor(const wall_time& time)
{
    for (encoder& rail : d_rails) {
        rail.train().anchors.push_back({ d_item, time, params().samp_rate });
    }
}

void channel_encoder::close()
{
    drain(true);
    for (encoder& rail : d_rails) {
        rail.close();
    }
}

} // namespace gr::ifc::kernel
