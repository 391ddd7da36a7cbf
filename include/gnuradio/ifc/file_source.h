// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/codec/batch.h>

#include <string>

namespace gr::ifc {

/*!
 * \brief Plays an .ifc file, with one output for each rail. The last may be left open.
 *
 * Each start of the flowgraph, and unlock(), plays from the beginning.
 */
class file_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<file_source>;

    /*!
     * \param start where to begin, in seconds from the file's first item
     * \param samp_rate in Hz, for a file of saved arrays; 0 for the file's own
     * \throws std::system_error, file::format_error
     */
    static sptr make(const std::string& path,
                     bool repeat = false,
                     double start = 0,
                     double samp_rate = 0,
                     int pulses_per_tag = codec::default_pulses_per_tag);

    //! Of the file's first item, in Hz.
    virtual double samp_rate() const = 0;
    //! The damage that ended playing, or what a cut-off file lacks; empty if neither.
    virtual std::string fault() const = 0;
};

} // namespace gr::ifc
