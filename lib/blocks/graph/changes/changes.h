// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "graph/survey/wiring.h"

#include <gnuradio/ifc/kernel/context.h>

#include <map>
#include <set>
#include <string>

namespace gr::ifc {

/*!
 * \brief All that we change in a flowgraph, beyond what a block may do to itself.
 *
 * The changes rest on the order in which the scheduler works. So they are made only on
 * the versions of GNU Radio that were tested, unless the user's configuration says
 * otherwise. One that is not made is reported, at once or when it is missed.
 */
class changes
{
public:
    //! It reads the configuration.
    explicit changes(kernel::reporter report);

    //! Empty if changes are made. Otherwise a sentence that says why not, and how to get
    //! them.
    const std::string& refusal() const { return d_refusal; }

    // No block of the flowgraph may have begun to work when the next two are called.
    //! Let each output of \p sizes hold that many items, and mend the tags of \p cutters.
    void replace_buffers(std::map<wiring::port, double> sizes,
                         const std::set<gr::block*>& cutters) const;
    //! Make \p block declare the ratio 1, or it would put its tags on items long gone.
    void declare_one_to_one(gr::block& block) const;

    //! For the writer of \p output: drop its tags before \p item. False if that is not
    //! done.
    bool drop_tags(const wiring::port& output, int64_t item) const;

    //! If \p carrier may lose pulse tags, sentences that say when and what to do; else
    //! empty.
    std::string advice_on(const gr::block& carrier) const;

private:
    kernel::reporter d_report;
    std::string d_refusal;
};

} // namespace gr::ifc
