// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

namespace gr::ifc::file {

/*!
 * A descriptor at rest belongs to a reader or writer that has finished but may be used
 * again. It does not keep its path from being claimed. Clear this before closing it.
 */
void set_resting(int descriptor, bool resting);

/*!
 * End a writer's rest, unless its file has been deleted or replaced: then return false.
 * \throws std::system_error, with EBUSY, if another writer has claimed the file
 */
bool wake_writer(int descriptor, const std::string& path);

} // namespace gr::ifc::file
