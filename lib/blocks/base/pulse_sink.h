// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "graph/graph_member.h"
#include <gnuradio/ifc/codec/tag_reader.h>

#include <mutex>
#include <vector>

namespace gr::ifc {

/*!
 * \brief The scheduler's side of a block that pulse streams end in.
 *
 * It reads all its inputs in step, each into a pulse_queue. The virtual functions run
 * with guard() held, and an exception from one is logged and ends the block.
 */
class pulse_sink : public graph_member
{
public:
    bool start() override;
    bool stop() override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    //! A stream begins at item 0: a new run, or unlock().
    virtual void begin() = 0;
    /*!
     * The items from \p from to before \p to have been read. Remove from each train() all
     * that lies before its horizon. What lies beyond is not yet sure to happen.
     */
    virtual void take(int64_t from, int64_t to) = 0;
    /*!
     * The stream has ended or been stopped. Each train() is closed, and holds what came
     * at its very end. Messages sent from here may no longer be read.
     */
    virtual void finish() {}

    kernel::pulse_queue& train(size_t port = 0) { return d_inputs[port].train; }
    //! In take(), all the tags of those items in order, with those that the reader adds.
    const std::vector<tag_t>& tags(size_t port = 0) const { return d_inputs[port].tags; }
    //! Logs each topic once in a run.
    const kernel::reporter& reporter() const { return d_report; }
    //! For getters, which other threads call.
    std::unique_lock<std::mutex> guard() const { return std::unique_lock(d_mutex); }

private:
    struct input {
        codec::tag_reader reader;
        kernel::pulse_queue train;
        std::vector<tag_t> tags;
    };

    void read(size_t port, const void* items, int n);

    mutable std::mutex d_mutex;
    kernel::reporter d_report;
    std::deque<input> d_inputs;
    int64_t d_item = 0;
};

} // namespace gr::ifc
