// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <functional>
#include <string>
#include <vector>

//! How the blocks of a started flowgraph are connected, as their buffers tell it.
namespace gr::ifc::wiring {

struct port {
    gr::block* block = nullptr;
    int number = 0;

    bool operator<(const port& other) const
    {
        return block != other.block ? std::less<>()(block, other.block)
                                    : number < other.number;
    }
};

//! Whether \p block is written in Python.
bool is_python(const gr::block& block);
//! Whether \p block is GNU Radio's own of that \p name, and not a user's in Python.
bool is_stock(const gr::block& block, const std::string& name);

//! The output that feeds \p input.
port writer_of(const port& input);
//! The inputs that \p output feeds.
std::vector<port> readers_of(const port& output);
//! \p first, and every block that streams connect to it.
std::vector<gr::block*> connected_to(gr::block& first);

//! The items that a stock \p block writes to each output for one of each input.
double ratio_of(gr::block& block);
//! The fewest items of each input that a stock \p block can work with, as it declares.
double read_at_once(gr::block& block);

//! The items that \p input has taken in this run. Any thread may ask.
int64_t items_read(const port& input);
//! The items that \p output has given, likewise.
int64_t items_written(const port& output);
//! The items that wait at \p input, likewise.
int items_waiting(const port& input);
//! Whether the writer of \p input's buffer must wait for that reader.
bool is_full(const port& input);

} // namespace gr::ifc::wiring
