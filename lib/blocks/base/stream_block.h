// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "graph/graph_member.h"
#include "pacer.h"
#include "tag_relay.h"

#include <gnuradio/block.h>
#include <gnuradio/ifc/codec/tag_writer.h>
#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/io_signature.h>

#include <chrono>
#include <vector>

namespace gr::ifc {

//! The signature of exactly \p ports pulse streams.
inline io_signature::sptr pulse_ports(size_t ports)
{
    return io_signature::make(
        static_cast<int>(ports), static_cast<int>(ports), sizeof(int8_t));
}

/*!
 * \brief The scheduler's side of every block that holds items back.
 *
 * It keeps the stream contract: output item n is time n, N items in give N out, the
 * output ends with the shortest input, and other blocks' tags pass once. Inputs are
 * consumed independently, so that a diamond cannot deadlock, and within bounds, so that
 * memory cannot grow.
 */
class stream_block : public graph_member
{
public:
    bool start() override;
    void forecast(int noutput_items, gr_vector_int& ninput_items_required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;
    bool reads_ahead() const final { return true; }
    void allow_lead(const input_pair& inputs) final;
    void watch(const input_pair& inputs) final { d_joins.push_back(inputs); }

protected:
    //! A block stops making pulses while this many wait for room in its output.
    static constexpr size_t pulse_backlog = 1 << 16;

    //! Nothing can make a block wait for more items than this.
    static constexpr double longest_lead = 8 * kernel::longest_hold_back;

    stream_block();

    //! Make new kernels for a stream that begins at item 0. Called before any of the
    //! rest.
    virtual void reset(const kernel::context& where) = 0;
    /*!
     * Take from 1 to \p n items of \p port, and return how many. \p tags are those of all
     * \p n items, in order, and travel on as they are left.
     */
    virtual int take(size_t port, const void* items, int n, std::vector<tag_t>& tags) = 0;
    //! How many of an input's newest items may yet get a tag, and so are left for now.
    virtual int unsettled() const { return 0; }
    //! Whether the train of \p port is in a pause, so that a long turn has few pulses.
    virtual bool paused(size_t /*port*/) const { return false; }
    //! \p port has ended.
    virtual void close(size_t port) = 0;
    //! Do the work that taking, closing or giving has made possible.
    virtual void advance() {}
    //! Whether more input would only pile up. Never true while ready() is 0.
    virtual bool crowded() const { return false; }
    //! How many items every output has complete.
    virtual int64_t ready() const = 0;
    //! Write \p n items, at most ready(), to every output.
    virtual void give(int n, gr_vector_void_star& outputs) = 0;
    //! How many items an input must be allowed to run ahead of one from the same source.
    virtual int64_t allowed_lead() const { return 0; }

    // A block whose outputs are not in step with its inputs overrides the next four.
    //! About how many items of an input make \p n of the outputs.
    virtual double items_for(int n) const { return n; }
    //! How many items can be given now.
    virtual int64_t deliverable() const;
    //! Whether the last item has been given.
    virtual bool finished() const;
    //! After give(), put the other blocks' tags that are due on all \p outputs.
    virtual void pass_tags(size_t outputs);
    void add_to_all(const std::vector<tag_t>& tags, size_t outputs);
    //! Remove and return the other blocks' tags that came before the input item \p end.
    std::vector<tag_t>& release_tags(int64_t end);

    //! The items taken from \p port so far.
    int64_t taken(size_t port) const { return d_ports[port].taken; }
    bool ended(size_t port) const { return d_ports[port].closed; }
    //! The items given so far, less those of a give() that is under way.
    int64_t given() const { return d_given; }
    //! The items taken from all ports so far.
    int64_t taken_from_all() const;
    //! Send \p tag on every output, as if it had come in on \p port.
    void relay(const tag_t& tag, size_t port) { d_relay.keep(tag, port); }
    //! Write \p n items of \p train, and their tags, to the pulse output \p port.
    void give_pulses(size_t port,
                     codec::tag_writer& writer,
                     kernel::pulse_queue& train,
                     int n,
                     void* items);

private:
    struct port_state {
        int64_t taken = 0;
        bool closed = false;
        std::vector<input_pair> others; //!< with this one as the early input
    };

    bool wants(size_t port) const;
    //! Called while this block waits for input, a few times a second at least.
    void look_for_stalls();
    //! Whether \p port has items, and whether it has ended with none.
    std::pair<bool, bool> peek(size_t port) const;
    //! give() \p n items, \p offset items into the output buffers.
    void give_at(int offset, int n, const gr_vector_void_star& output_items);
    //! Take at most \p wanted items of the \p available.
    bool take_part(size_t port, int available, const void* items, double wanted);
    int work(int noutput_items,
             const gr_vector_int& ninput_items,
             const gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items);

    std::vector<port_state> d_ports;
    std::vector<int64_t> d_begins; //!< taken, when this call of work began
    gr_vector_void_star d_outputs;
    int64_t d_given = 0;
    pacers d_pacers;
    std::vector<input_pair> d_joins;
    int64_t d_last_taken = -1;
    std::chrono::steady_clock::time_point d_last_moved;
    tag_relay d_relay;
    std::vector<tag_t> d_tags;
};

} // namespace gr::ifc
