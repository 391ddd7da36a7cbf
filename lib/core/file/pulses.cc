// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulses.h"

#include "range_coder.h"

#include <algorithm>
#include <numeric>

namespace gr::ifc::file {

namespace {

constexpr size_t numbers_per_group = 32;
constexpr int order_bits = 6;
constexpr int all_zero = 63; //!< in place of a group's order

uint64_t low_bits(uint64_t value, int n) { return value & ((uint64_t{ 1 } << n) - 1); }

//! Fills each byte from its lowest bit.
class bit_output
{
public:
    explicit bit_output(byte_output& out) : d_out(out) {}

    //! The lowest \p n bits, up to 64.
    void put(uint64_t value, int n)
    {
        if (n > 32) {
            put(value, 32);
            put(value >> 32, n - 32);
            return;
        }
        d_bits |= low_bits(value, n) << d_held;
        d_held += n;
        if (d_held >= 32) {
            d_out.fixed(d_bits, 4);
            d_bits >>= 32;
            d_held -= 32;
        }
    }
    void finish() { d_out.fixed(d_bits, (d_held + 7) / 8); }

private:
    byte_output& d_out;
    uint64_t d_bits = 0;
    int d_held = 0;
};

class bit_input
{
public:
    explicit bit_input(byte_input& in) : d_in(in) {}

    uint64_t get(int n)
    {
        if (n > 32) {
            const uint64_t low = get(32);
            return low | get(n - 32) << 32;
        }
        for (; d_held < n; d_held += 8) {
            d_bits |= d_in.fixed(1) << d_held;
        }
        const uint64_t value = low_bits(d_bits, n);
        d_bits >>= n;
        d_held -= n;
        return value;
    }
    //! How many zeros come before the next one, which is taken too.
    int zeros(int most)
    {
        int n = 0;
        for (; d_bits == 0 && n <= most; d_held = 8) {
            n += d_held;
            d_bits = d_in.fixed(1);
        }
        const int last = d_bits == 0 ? 0 : __builtin_ctzll(d_bits);
        expect(n + last <= most, "a number has more than 64 bits");
        get(last + 1);
        return n + last;
    }

private:
    byte_input& d_in;
    uint64_t d_bits = 0;
    int d_held = 0;
};

void put_numbers(const numbers& values, bit_output& out)
{
    for (size_t from = 0; from < values.size(); from += numbers_per_group) {
        const size_t to = std::min(from + numbers_per_group, values.size());
        size_t lengths = 0;
        for (size_t i = from; i < to; i++) {
            lengths += bit_length(values[i]);
        }
        if (lengths == 0) {
            out.put(all_zero, order_bits);
            continue;
        }
        const int order = std::min(static_cast<int>(lengths / (to - from)), all_zero - 1);
        out.put(order, order_bits);
        for (size_t i = from; i < to; i++) {
            const int excess = bit_length(values[i] >> order);
            out.put(0, excess);
            out.put(1, 1);
            out.put(values[i], order + std::max(excess - 1, 0));
        }
    }
}

numbers get_numbers(size_t n, bit_input& in)
{
    numbers values(n);
    for (size_t from = 0; from < n; from += numbers_per_group) {
        const auto order = static_cast<int>(in.get(order_bits));
        const size_t to = std::min(from + numbers_per_group, n);
        for (size_t i = from; order != all_zero && i < to; i++) {
            const int excess = in.zeros(64 - order);
            const int bits = order + std::max(excess - 1, 0);
            values[i] = in.get(bits) | static_cast<uint64_t>(excess > 0) << bits;
        }
    }
    return values;
}

} // namespace

void pack_pulses(placed_times placed,
                 const int8_t* polarities,
                 bool steady,
                 byte_output& out)
{
    const size_t n = placed.steps.size();
    placed.put_head(out);
    if (steady) {
        const uint64_t usual =
            std::accumulate(placed.steps.begin(), placed.steps.end(), uint64_t{ 0 }) /
            std::max<size_t>(n - 1, 1);
        out.count(polarities[0] < 0);
        out.count(usual);
        for (uint64_t& step : placed.steps) {
            step = zigzag(step - usual);
        }
    }
    bit_output bits(out);
    for (size_t i = 0; i < n && !steady; i++) {
        bits.put(polarities[i] < 0, 1);
    }
    put_numbers(placed.steps, bits);
    put_numbers(placed.corrections, bits);
    bits.finish();
}

uint64_t unpack_pulse_count(byte_input& in, bool steady)
{
    const uint64_t n = in.count();
    expect(n <= (steady ? numbers_per_group : 8) * in.bytes.size(),
           "a record is too short for its pulses");
    return n;
}

void unpack_pulses(byte_input& in, bool steady, kernel::pulse_queue& train)
{
    const uint64_t n = unpack_pulse_count(in, steady);
    placed_times placed;
    placed.get_grid(in, train.origin);
    const bool negative = steady && in.count() != 0;
    const uint64_t usual = steady ? in.count() : 0;
    bit_input bits(in);
    int8_t* polarities = train.polarities.room(n);
    for (size_t i = 0; i < n; i++) {
        polarities[i] = (steady ? negative : bits.get(1) != 0) ? -1 : 1;
    }
    train.polarities.commit(n);
    placed.steps = get_numbers(n, bits);
    placed.corrections = get_numbers(n, bits);
    for (size_t i = 0; steady && i < n; i++) {
        placed.steps[i] = unzigzag(placed.steps[i]) + usual;
    }
    placed.give(train);
}

namespace {

//! Each interval given the one before, and whether its pulse turns the sign, given both.
template <class Coder>
void code_pulses(Coder& coder, numbers& steps, int8_t* polarities)
{
    number_model lengths;
    std::array<odds, 3 * 32> turns{};
    int8_t sign = 1;
    for (size_t i = 0; i < steps.size(); i++) {
        const int before = i > 0 ? bit_length(steps[i - 1]) : 0;
        lengths.code(coder, steps[i]);
        const int size = bit_length(steps[i]);
        const int trend = size < before ? 0 : size == before ? 1 : 2;
        if (coder.code(turns[3 * std::min(size, 31) + trend], polarities[i] != sign)) {
            sign = static_cast<int8_t>(-sign);
        }
        polarities[i] = sign;
    }
}

} // namespace

void pack_modelled(placed_times placed, const int8_t* polarities, byte_output& out)
{
    placed.put_head(out);
    std::vector<int8_t> signs(polarities, polarities + placed.steps.size());
    range_encoder coder(out);
    code_pulses(coder, placed.steps, signs.data());
    put_rare(coder, placed.corrections);
    coder.finish();
}

void unpack_modelled(size_t n, byte_input& in, kernel::pulse_queue& train)
{
    placed_times placed{ {}, numbers(n), {} };
    placed.get_grid(in, train.origin);
    range_decoder coder(in);
    std::fill_n(train.polarities.room(n), n, 1);
    code_pulses(coder, placed.steps, train.polarities.end());
    train.polarities.commit(n);
    placed.corrections = get_rare(coder, n);
    placed.give(train);
}

} // namespace gr::ifc::file
