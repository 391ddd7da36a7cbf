// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/kernel/params.h>

namespace gr::ifc {

class stall_watch;

/*!
 * \brief What every block of ours has in common: it fits the flowgraph around it.
 *
 * The scheduler lets no block work until all have started. The last of ours to start uses
 * that moment to widen the buffers at stock joins, and to mend stock blocks that would
 * spoil pulse tags. A subclass ends its own start() and stop() by calling these.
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
    //! Whether it can take each input by itself, however far that is ahead of the others.
    virtual bool allow_lead(double /*items*/) { return false; }
    //! Look out for a stall at a stock join, where this block's output may come too late.
    virtual void watch(const stall_watch& /*join*/) {}

protected:
    //! Called once the flowgraph's buffers are final, and before any block works.
    virtual void survey() {}
    //! Whether the items of \p port come straight from a block of ours.
    bool fed_by_us(int port);

private:
    bool d_started = false;
};

inline bool is_ours(const gr::block* block)
{
    return dynamic_cast<const graph_member*>(block) != nullptr;
}

} // namespace gr::ifc
