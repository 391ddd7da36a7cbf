// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bytes.h"

#include <vector>

//! zstd and FLAC. What does not expand to just the stated size throws
//! std::invalid_argument.
namespace gr::ifc::file {

std::string zstd_pack(std::string_view bytes);
std::string zstd_unpack(std::string_view packed, size_t size);

//! Whole numbers of \p width bytes, from 1 to 3, for one or two channels in turn.
struct sample_frames {
    std::vector<int32_t> values;
    unsigned channels = 1;
    unsigned width = 1;
};

//! Append the smaller of the two codings, and say which.
void pack_frames(const sample_frames& frames, byte_output& out);
//! Fill \p frames, which has its size already, from all that is left of \p in.
void unpack_frames(byte_input& in, sample_frames& frames);

} // namespace gr::ifc::file
