// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/basic_block.h>
#include <gnuradio/ifc/kernel/values.h>

#include <functional>

namespace gr::ifc {

//! Throws std::invalid_argument to refuse a key or its value.
using command = std::function<void(const std::string& key, const pmt::pmt_t& value)>;

//! Give \p block a message input for (key . value) pairs and dictionaries. \p obey gets
//! each entry, and each that it refuses is logged.
void take_commands(gr::basic_block& block,
                   const gr::logger_ptr& log,
                   const command& obey,
                   const std::string& port = "cmd");

//! The same, for a block whose keys each set a real number.
void take_commands(gr::basic_block& block,
                   const gr::logger_ptr& log,
                   const std::map<std::string, std::function<void(double)>>& setters);

//! \throws std::invalid_argument that lists the \p known keys.
[[noreturn]] void refuse_key(const std::string& key,
                             const std::vector<std::string>& known);

//! Nil, a real number or a list of numbers. \throws std::invalid_argument for the rest.
kernel::value value_from_pmt(const std::string& name, const pmt::pmt_t& value);

} // namespace gr::ifc
