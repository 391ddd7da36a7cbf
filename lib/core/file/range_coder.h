// SPDX-License-Identifier: GPL-3.0-or-later
// An adaptive binary range coder. A run of a few thousand pulses is too short for the
// tables that zstd would have to store.
#pragma once

#include "ticks.h"

#include <array>

namespace gr::ifc::file {

//! The chance that a bit is 0, which is learnt as bits pass.
struct odds {
    int32_t zero = 1 << 15; //!< of 2^16
    int32_t seen = 0;

    uint32_t share_of(uint32_t range) const
    {
        return (range >> 16) * static_cast<uint32_t>(zero);
    }
    void learn(bool bit)
    {
        constexpr int32_t memory = 126;
        const int32_t way = (bit ? 64 : 65472) - zero;
        zero += seen == memory ? way / (memory + 2) : way / (2 + seen++);
    }
};

// Both coders have code(), which takes the bit to write and returns the bit that was
// coded. So one function describes a format for both.
class range_encoder
{
public:
    explicit range_encoder(byte_output& out) : d_bytes(out.bytes) {}

    bool code(odds& model, bool bit)
    {
        const uint32_t share = model.share_of(d_range);
        narrow(bit ? share : 0, bit ? d_range - share : share);
        model.learn(bit);
        return bit;
    }
    //! \p n bits, at most 16, that have no pattern.
    uint32_t code_plainly(uint32_t bits, int n)
    {
        narrow(bits * (d_range >> n), d_range >> n);
        return bits;
    }
    void finish()
    {
        for (int shift = 24; shift >= 0; shift -= 8) {
            d_bytes.push_back(static_cast<char>(d_low >> shift));
        }
    }

private:
    void narrow(uint32_t from, uint32_t range)
    {
        d_low += from;
        for (size_t i = d_bytes.size(); d_low < from && i-- > 0;) { // the carry
            d_bytes[i] = static_cast<char>(static_cast<uint8_t>(d_bytes[i]) + 1);
            if (d_bytes[i] != 0) {
                break;
            }
        }
        for (d_range = range; d_range < 1U << 24; d_range <<= 8, d_low <<= 8) {
            d_bytes.push_back(static_cast<char>(d_low >> 24));
        }
    }

    std::string& d_bytes;
    uint32_t d_low = 0;
    uint32_t d_range = UINT32_MAX;
};

class range_decoder
{
public:
    explicit range_decoder(byte_input& in) : d_in(in)
    {
        for (int i = 0; i < 4; i++) {
            d_code = d_code << 8 | static_cast<uint32_t>(d_in.fixed(1));
        }
    }

    bool code(odds& model, bool /*unknown*/)
    {
        const uint32_t share = model.share_of(d_range);
        const bool bit = d_code >= share;
        narrow(bit ? share : 0, bit ? d_range - share : share);
        model.learn(bit);
        return bit;
    }
    uint32_t code_plainly(uint32_t /*unknown*/, int n)
    {
        const uint32_t bits = d_code / (d_range >> n);
        expect(bits >> n == 0, "a code is out of range");
        narrow(bits * (d_range >> n), d_range >> n);
        return bits;
    }

private:
    void narrow(uint32_t from, uint32_t range)
    {
        d_code -= from;
        for (d_range = range; d_range < 1U << 24; d_range <<= 8) {
            d_code = d_code << 8 | static_cast<uint32_t>(d_in.fixed(1));
        }
    }

    byte_input& d_in;
    uint32_t d_code = 0;
    uint32_t d_range = UINT32_MAX;
};

//! Codes numbers by their size, which is their count of bits, given the last one's.
class number_model
{
public:
    template <class Coder>
    void code(Coder& coder, uint64_t& value)
    {
        const int wanted = bit_length(value);
        context& own = d_contexts[std::min(d_size, 31)];
        int size = d_size;
        if (coder.code(own.differs, wanted != size)) {
            const bool up = coder.code(own.rises, wanted > size);
            size_t moves = 0;
            do {
                size += up ? 1 : -1;
                expect(size >= 0 && size <= 64, "a number has more than 64 bits");
            } while (coder.code(own.further[up][std::min<size_t>(moves++, 3)],
                                wanted != size));
        }
        // The two bits after the first, given where the last number lay.
        const int last = size < d_size ? 0 : size > d_size ? 3 : 1 + d_second;
        uint64_t coded = size > 0 ? 1 : 0;
        int left = std::max(size - 1, 0);
        d_second = 0;
        for (; left > 0 && coded < 4; left--) {
            const bool bit =
                coder.code(d_contexts[std::min(size, 31)].leading[last][coded],
                           (value >> (left - 1) & 1) != 0);
            d_second = coded == 1 ? static_cast<int>(bit) : d_second;
            coded = 2 * coded + static_cast<uint64_t>(bit);
        }
        for (int n = 0; left > 0; left -= n) {
            n = std::min(left, 16);
            coded = coded << n |
                    coder.code_plainly(
                        static_cast<uint32_t>(value >> (left - n)) & ((1U << n) - 1), n);
        }
        value = coded;
        d_size = size;
    }

private:
    struct context {
        odds differs;
        odds rises;
        std::array<std::array<odds, 4>, 2> further;
        std::array<std::array<odds, 4>, 4> leading;
    };
    std::array<context, 32> d_contexts{};
    int d_size = 0;
    int d_second = 0;
};

//! Numbers that are nearly all 0: how many are not, and then the place and value of each.
inline void put_rare(range_encoder& coder, const numbers& values)
{
    number_model gaps;
    number_model sizes;
    uint64_t count = values.size() - std::count(values.begin(), values.end(), 0);
    gaps.code(coder, count);
    uint64_t gap = 0;
    for (uint64_t value : values) {
        if (value == 0) {
            gap++;
            continue;
        }
        gaps.code(coder, gap);
        sizes.code(coder, --value);
        gap = 0;
    }
}

inline numbers get_rare(range_decoder& coder, size_t n)
{
    number_model gaps;
    number_model sizes;
    numbers values(n);
    uint64_t count = 0;
    gaps.code(coder, count);
    for (size_t at = 0; count > 0; count--) {
        uint64_t gap = 0;
        gaps.code(coder, gap);
        expect(gap < n - at, "a number lies beyond its pulses");
        at += gap;
        sizes.code(coder, values[at]);
        values[at++]++;
    }
    return values;
}

} // namespace gr::ifc::file
