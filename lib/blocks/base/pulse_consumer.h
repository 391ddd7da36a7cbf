// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "agreement.h"
#include "stream_block.h"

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

    passage passage_for(const kernel::train_params& input) const override
    {
        return { input, hold_back(input) };
    }

    //! For reset_kernels(): whether there are two inputs, and one port feeds both.
    bool fed_twice() const;
    //! For reset_kernels(): the kernels take only the first input, and the rest are
    //! discarded.
    void read_first_only() { d_readers.erase(d_readers.begin() + 1, d_readers.end()); }

private:
    void reset(const kernel::context& where) final;
    int take(size_t port, const void* items, int n, std::vector<tag_t>& tags) final;
    void close(size_t port) final;
    int64_t allowed_lead() const final;

    std::vector<codec::tag_reader> d_readers;
    std::optional<agreement> d_agreement;
    std::vector<tag_t> d_found;
    uint64_t d_pulses = 0; //!< taken from all the inputs
};

} // namespace gr::ifc
