// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief Which version of the kernels runs.
 *
 * The plain one is the specification. The others are one tuned source, compiled for the
 * build's own instruction set (SSE2 or NEON) and for wider ones, and agree bit for bit.
 */
enum class code_path { plain, baseline, avx2, avx512 };

//! The names of the paths that this processor can run, the fastest last.
std::vector<std::string> code_paths();
//! The one in use: at first the fastest, or the one that IFC_KERNELS names.
code_path current_code_path();
//! \throws std::invalid_argument if \p name is not among code_paths().
void use_code_path(const std::string& name);

} // namespace gr::ifc::kernel
