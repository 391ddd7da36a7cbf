// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

//! Replacing a file without harm to whatever has it open in this process.
namespace gr::ifc::file {

/*!
 * \brief A path that is held for a writer. What is there stays as it is until take().
 *
 * Calls throw std::system_error. Its code is EBUSY if this process is reading or writing
 * the file, by any name and through any library.
 */
class claim
{
public:
    //! Makes an empty file if there is none.
    explicit claim(std::string path);
    claim(const claim&) = delete;
    claim& operator=(const claim&) = delete;
    ~claim();

    const std::string& path() const { return d_path; }
    //! False for a pipe or a device.
    bool is_file() const;
    /*!
     * Empty the file, and give up its descriptor, which the caller closes. A reader or
     * writer at rest keeps the old contents, since the path then gets a new file.
     */
    int take();

private:
    std::string d_path;
    int d_descriptor = -1;
};

//! Call this before renaming a file to \p path. \throws std::system_error, with EBUSY, if
//! this process is writing the file that is there.
void require_unwritten(const std::string& path);

//! Give \p successor the permissions of \p path and, where allowed, its owner and group.
void hand_on_permissions(const std::string& path, const std::string& successor);

} // namespace gr::ifc::file
