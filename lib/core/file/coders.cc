// SPDX-License-Identifier: GPL-3.0-or-later
#include "coders.h"

#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <zstd.h>

#include <memory>

namespace gr::ifc::file {

namespace {

enum frame_coding : uint8_t { by_zstd, by_flac };

std::string zstd_of(const sample_frames& frames)
{
    std::string bytes(frames.values.size() * frames.width, 0);
    for (unsigned k = 0; k < frames.width; k++) {
        char* to = bytes.data() + k;
        for (const int32_t value : frames.values) {
            to[0] = static_cast<char>(static_cast<uint32_t>(value) >> (8 * k));
            to += &value == &frames.values.back() ? 0 : frames.width;
        }
    }
    return zstd_pack(bytes);
}

std::string flac_of(const sample_frames& frames)
{
    const std::unique_ptr<FLAC__StreamEncoder, void (*)(FLAC__StreamEncoder*)> owner(
        FLAC__stream_encoder_new(), FLAC__stream_encoder_delete);
    FLAC__StreamEncoder* const flac = owner.get();
    const auto count = static_cast<unsigned>(frames.values.size() / frames.channels);
    std::string bytes;
    const auto write = [](const FLAC__StreamEncoder* /*flac*/,
                          const FLAC__byte* buffer,
                          size_t size,
                          uint32_t samples,
                          uint32_t /*frame*/,
                          void* to) noexcept {
        // Of the metadata, only the signature and the stream's info are needed.
        auto& kept = *static_cast<std::string*>(to);
        if (samples > 0 || kept.size() < 42) {
            kept.append(reinterpret_cast<const char*>(buffer), size);
        }
        return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
    };
    if (!flac || !FLAC__stream_encoder_set_compression_level(flac, 5) ||
        !FLAC__stream_encoder_set_channels(flac, frames.channels) ||
        !FLAC__stream_encoder_set_bits_per_sample(flac, 8 * frames.width) ||
        !FLAC__stream_encoder_set_total_samples_estimate(flac, count) ||
        FLAC__stream_encoder_init_stream(
            flac, write, nullptr, nullptr, nullptr, &bytes) !=
            FLAC__STREAM_ENCODER_INIT_STATUS_OK ||
        !FLAC__stream_encoder_process_interleaved(flac, frames.values.data(), count) ||
        !FLAC__stream_encoder_finish(flac)) {
        throw std::bad_alloc();
    }
    bytes.at(4) = '\x80'; // that block is now the last
    return bytes;
}

void flac_to(std::string_view bytes, sample_frames& frames)
{
    struct job {
        std::string_view bytes;
        sample_frames& frames;
        size_t done = 0;
        bool failed = false;
    } work{ bytes, frames };
    const auto read = [](const FLAC__StreamDecoder* /*flac*/,
                         FLAC__byte* buffer,
                         size_t* size,
                         void* data) {
        std::string_view& left = static_cast<job*>(data)->bytes;
        *size = left.copy(reinterpret_cast<char*>(buffer), *size);
        left.remove_prefix(*size);
        return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                         : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    };
    const auto write = [](const FLAC__StreamDecoder* /*flac*/,
                          const FLAC__Frame* frame,
                          const FLAC__int32* const* channels,
                          void* data) {
        job& own = *static_cast<job*>(data);
        std::vector<int32_t>& values = own.frames.values;
        const size_t count = own.frames.channels;
        if (own.failed || frame->header.channels != count ||
            frame->header.blocksize * count > values.size() - own.done) {
            return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
        }
        for (size_t i = 0; i < frame->header.blocksize; i++) {
            for (size_t channel = 0; channel < count; channel++) {
                values[own.done++] = channels[channel][i];
            }
        }
        return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    };
    const auto fail = [](const FLAC__StreamDecoder* /*flac*/,
                         FLAC__StreamDecoderErrorStatus /*why*/,
                         void* data) {
        static_cast<job*>(data)->failed = true;
        static_cast<job*>(data)->bytes = {};
    };
    // Other metadata could ask for any amount of memory.
    expect(bytes.substr(0, 8) == std::string_view("fLaC\x80\0\0\x22", 8),
           "its FLAC stream has the wrong header");
    const std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> flac(
        FLAC__stream_decoder_new(), FLAC__stream_decoder_delete);
    expect(flac &&
               FLAC__stream_decoder_init_stream(flac.get(),
                                                read,
                                                nullptr,
                                                nullptr,
                                                nullptr,
                                                nullptr,
                                                write,
                                                nullptr,
                                                fail,
                                                &work) ==
                   FLAC__STREAM_DECODER_INIT_STATUS_OK &&
               FLAC__stream_decoder_process_until_end_of_stream(flac.get()) &&
               !work.failed && work.done == frames.values.size(),
           "its FLAC stream does not hold its samples");
}

} // namespace

std::string zstd_pack(std::string_view bytes)
{
    std::string packed(ZSTD_compressBound(bytes.size()), 0);
    const size_t size =
        ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 3);
    if (ZSTD_isError(size)) {
        throw std::bad_alloc();
    }
    packed.resize(size);
    return packed;
}

std::string zstd_unpack(std::string_view packed, size_t size)
{
    std::string bytes(size, 0);
    expect(ZSTD_decompress(bytes.data(), size, packed.data(), packed.size()) == size,
           "its zstd frame does not hold what it should");
    return bytes;
}

void pack_frames(const sample_frames& frames, byte_output& out)
{
    const std::string zstd = zstd_of(frames);
    const std::string flac = flac_of(frames);
    out.count(zstd.size() <= flac.size() ? by_zstd : by_flac);
    out.bytes += zstd.size() <= flac.size() ? zstd : flac;
}

void unpack_frames(byte_input& in, sample_frames& frames)
{
    const uint64_t coding = in.count();
    expect(coding <= by_flac, "samples have an unknown coding");
    if (coding == by_flac) {
        return flac_to(in.bytes, frames);
    }
    const std::string bytes = zstd_unpack(in.bytes, frames.values.size() * frames.width);
    byte_input from{ bytes };
    const int32_t sign = 1 << (8 * frames.width - 1);
    for (int32_t& value : frames.values) {
        value =
            (static_cast<int32_t>(from.fixed(static_cast<int>(frames.width))) ^ sign) -
            sign;
    }
}

} // namespace gr::ifc::file
