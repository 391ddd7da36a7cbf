// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/codec/batch.h>

#include <optional>
#include <vector>

namespace gr::ifc::codec {

/*!
 * \brief Compares a pulse stream's bytes with the pulses in its tags.
 *
 * They disagree behind a block that stops the tags, or that moves or changes the items
 * without them. A stream whose bytes have all been 0 carries tags alone, which is no
 * fault.
 */
class item_check
{
public:
    explicit item_check(int64_t first_item);

    //! Compare the items up to \p end. \p items begins at the item \p first.
    void compare(const int8_t* items, int64_t first, int64_t end);
    //! Note the batch on the next item to be compared.
    void expect(const batch& b);
    //! The stream begins anew at the next item, so nothing earlier counts.
    void restart();

    //! The first item that disagreed. It is forgotten once many in a row have agreed.
    std::optional<int64_t> first_wrong() const { return d_first_wrong; }

private:
    std::vector<int32_t> d_net; //!< a ring of the counts that the tags promise
    int64_t d_item;             //!< the next to be compared
    int64_t d_promised = 0;     //!< the ring has only zeros from this item on
    int64_t d_excused = -1;     //!< it may hold pulses of a tag that was lost
    bool d_filled = false;      //!< some byte has not been 0
    std::optional<int64_t> d_first_wrong;
    int64_t d_last_wrong = 0;
};

} // namespace gr::ifc::codec
