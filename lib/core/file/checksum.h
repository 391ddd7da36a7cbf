// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace gr::ifc::file {

//! Row k gives what a byte adds to a CRC when k more bytes follow it.
inline constexpr auto crc_rows = [] {
    std::array<std::array<uint32_t, 256>, 8> rows{};
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t crc = byte;
        for (auto& row : rows) {
            for (int bit = 0; bit < 8; bit++) {
                crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
            }
            row[byte] = crc;
        }
    }
    return rows;
}();

//! zlib's CRC-32. It is written here so that the core needs the standard library alone.
inline uint32_t checksum(std::string_view bytes)
{
    uint32_t crc = UINT32_MAX;
    for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
        uint32_t next = 0;
        for (size_t k = 0; k < 8; k++) {
            const uint32_t carried = k < 4 ? crc >> (8 * k) : 0;
            next ^= crc_rows[7 - k][static_cast<uint8_t>(bytes[k] ^ carried)];
        }
        crc = next;
    }
    for (const char byte : bytes) {
        crc = (crc >> 8) ^ crc_rows[0][static_cast<uint8_t>(byte ^ crc)];
    }
    return ~crc;
}

} // namespace gr::ifc::file
