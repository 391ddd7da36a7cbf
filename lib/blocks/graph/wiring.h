// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <string>
#include <vector>

//! How the blocks of a started flowgraph are connected, as their buffers tell it.
namespace gr::ifc::wiring {

struct port {
    gr::block* block = nullptr;
    int number = 0;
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

/*!
 * Put \p buffer in the place of \p output's, and move the readers over. No block of the
 * flowgraph may have begun to work.
 */
void replace_buffer(const port& output, const buffer_sptr& buffer);
//! Whether \p output has an ordinary buffer, and not one in an accelerator.
bool is_replaceable(const port& output);
//! An empty buffer like that of \p output, of \p items or a few more.
buffer_sptr make_buffer_for(const port& output, int items);

} // namespace gr::ifc::wiring
