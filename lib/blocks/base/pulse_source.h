// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "graph/graph_member.h"
#include "pacer.h"
#include "tag_relay.h"

#include <gnuradio/block.h>
#include <gnuradio/ifc/codec/tag_writer.h>
#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/ifc/kernel/firer.h>

#include <utility>
#include <vector>

namespace gr::ifc {

/*!
 * \brief The scheduler's side of a block that pulse streams begin in.
 *
 * It writes each output from a pulse_queue, whose origin it moves, and ends when a closed
 * one has been written. An exception from a virtual function is logged and ends the
 * block.
 */
class pulse_source : public graph_member
{
public:
    bool start() override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    //! A stream begins at item 0, with empty trains: a new run, or unlock().
    virtual void begin() = 0;
    /*!
     * Add a part of bounded size to train(\p port), and move its horizon or close it.
     * Returns false if there is nothing for now; the block then sleeps until a message
     * comes.
     */
    virtual bool refill(size_t port) = 0;

    kernel::pulse_queue& train(size_t port = 0) { return d_outputs[port].train; }
    //! Call \p work while \p converter writes to train(\p port), and publish the result.
    template <class Work>
    void fire_into(size_t port, kernel::firer& converter, Work work)
    {
        // The firer borrows the output's queue. Between times its own keeps its origin.
        converter.shift(
            static_cast<double>(train(port).origin - converter.train().origin));
        std::swap(train(port), converter.train());
        work();
        converter.publish();
        std::swap(train(port), converter.train());
    }
    //! Checked settings for a source's firers, which if steady hold a sample for each
    //! item.
    static kernel::train_params source_settings(const kernel::train_params& params)
    {
        kernel::train_params checked = kernel::checked_settings(params, true);
        checked.grid = params.self_ranging() ? 1 / params.samp_rate : 0;
        return checked;
    }

    void set_hints(const codec::stream_hints& hints);
    //! Put a tag on \p item of \p port, which must not be before the train's horizon.
    void
    tag_item(size_t port, int64_t item, const pmt::pmt_t& key, const pmt::pmt_t& value);
    //! Logs each topic once in a run.
    const kernel::reporter& reporter() const { return d_report; }

private:
    struct output {
        codec::tag_writer writer;
        kernel::pulse_queue train;
        tag_relay others;
    };

    int64_t fill(size_t port, int wanted);
    int write(int noutput_items, gr_vector_void_star& output_items);

    kernel::reporter d_report;
    std::deque<output> d_outputs;
    pacers d_pacers;
    std::vector<tag_t> d_tags;
};

} // namespace gr::ifc
