// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/codec/batch.h>
#include <gnuradio/ifc/codec/item_check.h>
#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/tags.h>

#include <vector>

namespace gr::ifc::codec {

/*!
 * \brief Turns the tags of a pulse stream back into a train.
 *
 * Tags may have crossed a network, so nothing in them is trusted. A malformed tag is
 * reported and skipped. Where tags or items are missing, the train gets a gap.
 */
class tag_reader
{
public:
    //! \p name says which stream this is in reports, as in "input 0".
    tag_reader(std::string name, kernel::reporter report, int64_t first_item = 0);

    /*!
     * Before the first read(): report where the items and the tags disagree, and tag it
     * ifc_gap. The pulses are still those of the tags.
     */
    void check_items() { d_check.emplace(d_item); }

    /*!
     * Take the next \p n items, with their tags in order of offset, into \p train.
     *
     * Other tags are ignored. Where the stream is joined midway or has lost something,
     * tags that say so (ifc_gap, rx_time, rx_rate) are appended to \p found.
     *
     * \param items may be null; they serve only to notice that pulse tags are missing
     */
    void read(const int8_t* items,
              int64_t n,
              const std::vector<gr::tag_t>& tags,
              kernel::pulse_queue& train,
              std::vector<gr::tag_t>& found);
    //! The stream has ended.
    void close(kernel::pulse_queue& train);

    //! The parameters in the latest tag; none before the first.
    const std::optional<kernel::train_params>& params() const { return d_params; }
    const stream_hints& hints() const { return d_hints; }

private:
    void accept(const batch& b,
                int64_t offset,
                kernel::pulse_queue& train,
                std::vector<gr::tag_t>& found);
    bool follows(const batch& b, int64_t offset, const kernel::pulse_queue& train) const;
    void report_untagged() const;
    void report_astray(int64_t offset, std::vector<gr::tag_t>& found);

    std::string d_name;
    kernel::reporter d_report;
    int64_t d_item;
    int64_t d_first_item;

    std::optional<kernel::train_params> d_params;
    stream_hints d_hints;
    std::vector<known_description> d_description;
    std::optional<uint64_t> d_skew;  //!< the sender's item number less ours
    std::optional<uint64_t> d_count; //!< the sender's pulse count
    std::optional<kernel::anchor> d_anchor;
    std::optional<item_check> d_check;
    std::optional<int64_t> d_astray;         //!< the first wrong item of the last report
    bool d_seen = false;                     //!< any pulse tag, good or bad
    bool d_skipped = false;                  //!< the last tag was malformed
    std::optional<int64_t> d_untagged_since; //!< the first non-zero item before any tag
};

} // namespace gr::ifc::codec
