// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/codec/batch.h>
#include <gnuradio/ifc/kernel/train_state.h>
#include <gnuradio/tags.h>

#include <vector>

namespace gr::ifc::codec {

//! No batch spans more items than this, and silence gets an empty one this often.
inline constexpr int64_t heartbeat = 8192;

//! Turns a train into the items and tags of a pulse stream.
class tag_writer
{
public:
    explicit tag_writer(int64_t first_item = 0) : d_item(first_item) {}

    void set_hints(const stream_hints& hints);

    //! The item that comes next.
    int64_t item() const { return d_item; }
    //! How many items \p train has complete.
    int64_t ready(const kernel::pulse_queue& train) const;
    //! Write \p n items, at most ready(), append their tags, and drop that much of \p
    //! train.
    void write(kernel::pulse_queue& train,
               int64_t n,
               int8_t* items,
               std::vector<gr::tag_t>& tags);

    //! Of the pulses and marks that have been written.
    const kernel::train_state& state() const { return d_state; }

private:
    batch take_mark(kernel::pulse_queue& train, int64_t offset);
    //! Send \p b with the first b.size pulses of \p train, and drop those.
    void write_batch(kernel::pulse_queue& train,
                     int64_t offset,
                     batch b,
                     std::vector<tag_t>& tags);
    pmt::pmt_t description_of(const kernel::train_params& params);
    void keep_alive(kernel::pulse_queue& train, int64_t before, std::vector<tag_t>& tags);
    void take_anchors(kernel::pulse_queue& train, int64_t item);
    void
    send(kernel::pulse_queue& train, int64_t offset, batch b, std::vector<tag_t>& tags);

    int64_t d_item;
    stream_hints d_hints;
    std::optional<kernel::train_params> d_params; //!< none until the train starts
    pmt::pmt_t d_description;
    std::vector<known_description> d_described; //!< the latest first
    kernel::train_state d_state;
    std::optional<kernel::anchor> d_anchor;
    int64_t d_tagged = 0;      //!< the offset of the last tag
    int64_t d_opened_item = 0; //!< the open interval began d_opened after this item
    double d_opened = 0;
    double d_dead = 0;            //!< the refractory period of a start that is being sent
    int64_t d_reset_item = 0;     //!< the last start or gap lies in this item
    kernel::train_params d_reset; //!< its parameters, as of that item
};

} // namespace gr::ifc::codec
