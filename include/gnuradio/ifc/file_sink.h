// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>

namespace gr::ifc {

/*!
 * \brief Records pulse streams in an .ifc file, with their rx_freq tags.
 *
 * The file is whole whenever the flowgraph is stopped. A later run, or the stream after
 * unlock(), is appended. A radio's stream also gets the host's time at its first item.
 */
class file_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<file_sink>;

    /*!
     * \param path is replaced once the flowgraph runs, unless this process is reading or
     *        writing it
     * \param channels one input each or, if \p iq, two: I, then Q
     * \param center_freq in Hz. It replaces the rx_freq tag that opens a stream, which is
     *        stale behind a frequency shifter, and later tags move by the same
     *        difference.
     * \throws std::system_error if the file cannot be written
     */
    static sptr make(const std::string& path,
                     int channels = 1,
                     bool iq = false,
                     std::optional<double> center_freq = std::nullopt);

    //! Why recording ended early, such as a full disk; empty if it did not.
    virtual std::string fault() const = 0;
};

} // namespace gr::ifc
