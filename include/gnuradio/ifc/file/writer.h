// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/file/claim.h>
#include <gnuradio/ifc/file/header.h>

#include <memory>
#include <string>

namespace gr::ifc::file {

/*!
 * \brief Writes an .ifc file as its trains stream by, in bounded memory.
 *
 * A call that cannot write throws std::system_error, as do all calls after it. A file
 * that was not closed reads as cut off.
 */
class writer
{
public:
    //! Replaces any file at \p path, unless a claim on it is refused.
    writer(const std::string& path, const header& head);
    //! Takes the file that \p place holds.
    writer(claim& place, const header& head);
    //! \p descriptor may be a pipe, and stays open. \p name is for error messages.
    writer(int descriptor, const header& head, const std::string& name = "the output");
    ~writer();

    /*!
     * Take from \p rails, one queue for each, all that lies before the earliest horizon;
     * once all are closed, all up to their end. Their origins may move between calls.
     */
    void write(const std::vector<kernel::pulse_queue*>& rails);
    //! Note a new centre frequency, before the write() that passes its item.
    void retune(const tuning& change);
    //! Hand what has been taken to the system now, so that it outlives a crash.
    void flush();
    //! Make the file whole. A later write() appends new trains, which begin at item 0.
    void finish();
    /*!
     * From finish() until the next write(), others may replace the file. This ends that
     * time early. Returns false if the file is gone, and the writer is of no more use.
     */
    bool wake();
    //! finish(), and close the file.
    void close();

    //! How many have been written.
    uint64_t bytes() const;

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

} // namespace gr::ifc::file
