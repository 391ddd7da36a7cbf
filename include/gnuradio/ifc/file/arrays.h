// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/file/header.h>
#include <gnuradio/ifc/kernel/arrays.h>

//! Whole trains, in seconds, to and from files.
namespace gr::ifc::file {

//! Write one train for each rail. \p head has their `arrays`.
void save(const std::string& path,
          const header& head,
          const std::vector<kernel::train_view>& trains);

struct contents {
    header head;                             //!< with `arrays` that describe the trains
    std::vector<kernel::pulse_queue> trains; //!< with no marks, if one never starts
    bool retuned = false; //!< the centre frequency changes within the span
    std::string missing;  //!< empty, or what a cut-off file lacks of the span
};

/*!
 * Read the chunks that hold the span from \p start to \p stop, in seconds. Each train
 * also has all its earlier marks and anchors and one earlier pulse, so it can be cut
 * exactly. Its times count from the header's `origin`, but the span's count from 0.
 */
contents load(const std::string& path,
              double start = -kernel::infinity,
              double stop = kernel::infinity);

} // namespace gr::ifc::file
