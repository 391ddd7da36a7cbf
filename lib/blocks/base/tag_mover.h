// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/rate_ratio.h>
#include <gnuradio/tags.h>

#include <map>
#include <vector>

namespace gr::ifc {

/*!
 * \brief Carries other blocks' tags across a change of rate.
 *
 * A tag goes to the nearest item, as in a stock decimator. But a radio's tags and ifc_gap
 * speak of all that follows, so they go to the next item, and get that item's values.
 */
class tag_mover
{
public:
    explicit tag_mover(kernel::rate_ratio ratio = {}) : d_ratio(ratio) {}

    //! The input has this rate from \p item on.
    void note_rate(int64_t item, double samp_rate) { d_rates[item] = samp_rate; }
    //! Take \p tags, which are all that come before the input \p item.
    void take(const std::vector<tag_t>& tags, int64_t item);
    //! Remove and return those before the output item \p end. The \p last item gets all.
    std::vector<tag_t> release(int64_t end, bool last);

private:
    tag_t moved(tag_t tag) const;

    kernel::rate_ratio d_ratio;
    std::map<int64_t, double> d_rates;
    std::multimap<int64_t, tag_t> d_moved;
};

} // namespace gr::ifc
