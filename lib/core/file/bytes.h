// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gr::ifc::file {

//! Bytes that break the format throw std::invalid_argument, which chunk_input locates.
inline void expect(bool holds, const char* otherwise)
{
    if (!holds) {
        throw std::invalid_argument(otherwise);
    }
}

template <class To, class From>
To same_bits(From from)
{
    static_assert(sizeof(To) == sizeof(From));
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

//! Signed to unsigned, in two's complement: 0, -1, 1, -2 become 0, 1, 2, 3.
inline uint64_t zigzag(uint64_t value) { return (value << 1) ^ (0 - (value >> 63)); }
inline uint64_t unzigzag(uint64_t value) { return (value >> 1) ^ (0 - (value & 1)); }

//! Appends the format's little-endian fields to a string.
struct byte_output {
    std::string bytes;

    void fixed(uint64_t value, int size)
    {
        for (int i = 0; i < size; i++) {
            bytes.push_back(static_cast<char>(value >> (8 * i)));
        }
    }
    void real(double value) { fixed(same_bits<uint64_t>(value), 8); }
    void count(uint64_t value)
    {
        for (; value >= 128; value >>= 7) {
            fixed(value | 128, 1);
        }
        fixed(value, 1);
    }
    void integer(int64_t value) { count(zigzag(static_cast<uint64_t>(value))); }

    void text(std::string_view value)
    {
        count(value.size());
        bytes += value;
    }

    //! A record whose body is what fill(byte_output&) writes.
    template <class Fill>
    void record(uint64_t type, Fill fill)
    {
        byte_output body;
        fill(body);
        count(type);
        count(body.bytes.size());
        bytes += body.bytes;
    }
};

//! Takes those fields off the front of some bytes, and never reads past their end.
struct byte_input {
    std::string_view bytes;

    std::string_view take(uint64_t size)
    {
        expect(size <= bytes.size(), "a field runs past the end of its record");
        const std::string_view taken = bytes.substr(0, size);
        bytes.remove_prefix(size);
        return taken;
    }
    uint64_t fixed(int size)
    {
        uint64_t value = 0;
        int shift = 0;
        for (const char byte : take(size)) {
            value |= uint64_t{ static_cast<uint8_t>(byte) } << shift;
            shift += 8;
        }
        return value;
    }
    double real() { return same_bits<double>(fixed(8)); }
    uint64_t count()
    {
        uint64_t value = 0;
        for (int shift = 0;; shift += 7) {
            const uint64_t byte = fixed(1);
            expect(shift < 63 || byte < 2, "a number has more than 64 bits");
            value |= (byte & 127) << shift;
            if (byte < 128) {
                return value;
            }
        }
    }
    std::string text()
    {
        const std::string_view value = take(count());
        expect(std::all_of(
                   value.begin(), value.end(), [](char c) { return c > ' ' && c < 127; }),
               "a name is not plain text");
        return std::string(value);
    }

    int64_t integer() { return static_cast<int64_t>(unzigzag(count())); }
};

} // namespace gr::ifc::file
