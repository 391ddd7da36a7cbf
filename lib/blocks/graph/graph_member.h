// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "survey/joins.h"

#include <gnuradio/block.h>
#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/kernel/params.h>

namespace gr::ifc {

/*!
 * \brief What every block of ours has in common: it fits the flowgraph around it.
 *
 * The scheduler lets no block work until all have started. The last of ours to start uses
 * that moment to survey the flowgraph, and to make the changes that it needs. A subclass
 * ends its own start() and stop() by calling these.
 */
class graph_member : virtual public gr::block
{
public:
    //! What a block does to a stream, as far as that is known before it runs.
    struct passage {
        kernel::train_params output;
        double hold_back = 0;     //!< the most that it trails its inputs, in their items
        double ratio = 1;         //!< items out for each item in
        bool by_messages = false; //!< it is a source that other blocks feed
    };

    bool start() override;
    bool stop() override;

    //! \p input describes the slowest of the pulse inputs, or is a guess if there is
    //! none.
    virtual passage passage_for(const kernel::train_params& input) const
    {
        return { input };
    }
    //! Whether it moves rx_time tags to the nearest item, as a stock decimator does.
    virtual bool rounds_tags() const { return false; }
    //! Whether it takes each input by itself, as far ahead of the others as it needs.
    virtual bool reads_ahead() const { return false; }
    //! If it does, this tells it how far that is.
    virtual void allow_lead(const input_pair& /*inputs*/) {}
    //! Look out for a stall at a stock join, where this block's output may come too late.
    virtual void watch(const input_pair& /*inputs*/) {}

protected:
    //! Called once the flowgraph's buffers are final, and before any block works.
    virtual void survey() {}
    //! A reader for the pulse input \p port, which distrusts the stock blocks before it.
    codec::tag_reader reader_for(int port, const kernel::reporter& report);

private:
    void fit(const std::vector<gr::block*>& blocks);

    bool d_started = false;
};

inline bool is_ours(const gr::block* block)
{
    return dynamic_cast<const graph_member*>(block) != nullptr;
}

} // namespace gr::ifc
