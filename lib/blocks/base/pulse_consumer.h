// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "agreement.h"
#include "stream_block.h"
#include "tag_mover.h"

#include <gnuradio/ifc/codec/tag_reader.h>

#include <optional>
#include <vector>

namespace gr::ifc {

//! A stream_block whose inputs are all pulse streams.
class pulse_consumer : public stream_block
{
protected:
    //! Make new kernels, as for stream_block::reset().
    virtual void reset_kernels(const kernel::context& where) = 0;
    //! Where the pulses of \p port go.
    virtual kernel::pulse_queue& train(size_t port) = 0;
    //! The most that this block trails an input with these parameters, in items.
    virtual double hold_back(const kernel::train_params& params) const = 0;

    //! The first input's hints, with the latency of all the blocks up to this one's
    //! output.
    codec::stream_hints hints() const;

    passage passage_for(const kernel::train_params& input) const override;

    //! For a constructor: the outputs have \p ratio times the inputs' rate.
    void change_rate(kernel::rate_ratio ratio);
    const kernel::rate_ratio& ratio() const { return d_ratio; }
    double items_for(int n) const override { return n / d_ratio.scaled(1); }
    int64_t deliverable() const override;
    bool finished() const override;
    void pass_tags(size_t outputs) override;
    //! Change or add to the other blocks' \p tags that leave, up to the item given().
    virtual void restate(std::vector<tag_t>& /*tags*/) {}

    /*!
     * For reset_kernels(): discard each input that repeats the stream of an earlier one.
     * \return for each input, the number of its stream among those that are read
     */
    std::vector<size_t> read_each_stream_once();

private:
    void reset(const kernel::context& where) final;
    int take(size_t port, const void* items, int n, std::vector<tag_t>& tags) final;
    bool paused(size_t port) const final;
    void close(size_t port) final;
    int64_t allowed_lead() const final;
    //! hints(), with the latency in the inputs' items.
    codec::stream_hints input_hints() const;

    kernel::rate_ratio d_ratio;
    tag_mover d_mover;
    std::vector<codec::tag_reader> d_readers;
    std::vector<bool> d_repeats; //!< for each input
    std::optional<agreement> d_agreement;
    std::vector<tag_t> d_found;
    uint64_t d_pulses = 0; //!< taken from all the inputs
};

} // namespace gr::ifc
