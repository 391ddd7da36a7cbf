// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "records.h"

#include <cstdio>
#include <memory>

namespace gr::ifc::file {

inline constexpr size_t frame_size = 44;
inline constexpr size_t longest_payload = 1 << 28;

//! What comes before a chunk's payload, less its lengths and checksums.
struct frame {
    std::string type;
    uint64_t number = 0;
    bool has_events = false;
    instant end;
};

std::string pack_preamble(uint32_t version);
std::string pack_chunk(const frame& about, std::string_view payload);

//! The seconds of a rail's times, through its changes of rate.
struct rail_clock {
    double rate = 0; //!< 0 until the train starts
    double since = 0;
    double elapsed = 0;

    double seconds(double time) const { return elapsed + (time - since) / rate; }
    void follow(const kernel::mark& m, int64_t origin);
};

//! Walks through the chunks of a file, and hands out nothing that it has not checked.
class chunk_input
{
public:
    explicit chunk_input(const std::string& path);

    const header& head() const { return d_head; }
    //! The time of item 0, in the file's unit.
    double zero() const { return d_zero; }

    /*!
     * Move to the next chunk of data; false at the end. Of one that ends before
     * \p skip_before, in seconds, only the events are read; if it has none, it is passed
     * over.
     */
    bool next(double skip_before = -kernel::infinity);
    void rewind();
    //! How many pulses each rail has had so far, even in chunks that were passed over.
    std::vector<uint64_t> count_pulses();

    std::deque<part>& parts() { return d_parts; }
    //! Of the data so far, in the file's unit.
    const instant& end() const { return d_end; }
    //! The same in seconds, by the rails whose clocks give the least and the most.
    std::pair<double, double> end_seconds() const { return in_seconds(d_end); }
    //! After the last chunk: empty, or what a cut-off file lacks.
    const std::string& missing() const { return d_missing; }
    uint64_t bytes() const { return d_position; }
    int descriptor() const { return fileno(d_file.get()); }

private:
    struct rail_state {
        rail_clock clock;
        uint64_t pulses = 0;
        bool counted = true; //!< false after a chunk was passed over
    };
    struct closer {
        void operator()(std::FILE* file) const;
    };

    std::string take(size_t size);
    void read_head();
    void go_to(uint64_t position);
    bool read_frame();
    bool read_payload();
    bool pass_payload();
    bool advance(double skip_before);
    void read_parts(double skip_before);
    void check_parts();
    std::pair<double, double> in_seconds(const instant& time) const;
    [[noreturn]] void fail_to_read() const;
    [[noreturn]] void report_damage(const std::string& what) const;

    std::string d_path;
    std::unique_ptr<std::FILE, closer> d_file;
    uint64_t d_position = 0;
    header d_head;
    double d_zero = 0;
    uint64_t d_first_chunk = 0; //!< the position after the head

    frame d_frame;
    uint64_t d_chunk = 0; //!< the position of d_frame
    uint64_t d_number = 0;
    size_t d_length = 0;
    uint32_t d_checksum = 0;
    std::string d_payload;
    //! The position and number of the last chunk that was passed over.
    std::pair<uint64_t, uint64_t> d_passed;

    std::deque<part> d_parts;
    std::vector<rail_state> d_rails;
    instant d_end;
    bool d_whole = false; //!< the last chunk was a tail
    bool d_ended = false;
    std::string d_missing;
};

} // namespace gr::ifc::file
