// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/radio_tags.h"
#include "graph/survey/sample_path.h"

#include <optional>

namespace gr::ifc {

/*!
 * \brief The time of an encoder's items, from a radio's rx_time tags.
 *
 * It tells a reading that only confirms the count of samples, as at a retune, from one
 * that shows a loss.
 */
class radio_clock
{
public:
    explicit radio_clock(kernel::reporter report = {}) : d_report(std::move(report)) {}

    struct reading {
        kernel::wall_time time;
        int64_t item;
        double samp_rate; //!< up to this item
        bool retuned;     //!< a new frequency or rate comes with it
    };

    //! Returns whether samples were lost before the reading's item.
    bool read(const reading& tag, const sample_path::effect& path);
    //! From \p item on, samples have this rate.
    void change_rate(int64_t item, double samp_rate, const sample_path::effect& path);

    //! None until the first reading.
    const std::optional<kernel::anchor>& anchor() const { return d_anchor; }

private:
    void set(const reading& tag, const kernel::wall_time& time);
    bool agrees(const reading& tag, const sample_path::effect& path);
    bool shows_double_speed(const reading& tag, const sample_path::effect& path);
    bool read_at_double_speed(const reading& tag, const sample_path::effect& path);

    kernel::reporter d_report;
    std::optional<kernel::anchor> d_anchor;
    double d_earliest = 0; //!< of the readings since the anchor, against it, in items
    double d_latest = 0;
    double d_doubt = 0; //!< seconds of rounding, from new rates that came with no reading

    kernel::anchor d_raw; //!< the radio's own reading at the last start, gap or new rate
    reading d_last{};
    double d_usb_buffer = 0; //!< in the radio's samples, once its clock is known to race
};

} // namespace gr::ifc
