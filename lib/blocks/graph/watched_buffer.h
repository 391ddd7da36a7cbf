// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "wiring.h"

namespace gr::ifc {

/*!
 * \brief An ordinary buffer that tells a subclass what each call of a stock block wrote.
 *
 * It is the one way to run code in that block's own thread, between its calls, where its
 * counts of items read and written belong together.
 */
class watched_buffer : public gr::buffer
{
public:
    int space_available() final;
    void post_work(int items) final;

protected:
    //! It is meant to replace the buffer of \p output, and has the same size.
    explicit watched_buffer(const wiring::port& output);

    /*!
     * The writer is about to deliver \p items, or with 0 is between two calls. It has
     * consumed its input and passed its tags on. This buffer is locked.
     */
    virtual void wrote(int items) = 0;

private:
    explicit watched_buffer(const buffer_sptr& memory);

    unsigned index_add(unsigned a, unsigned b) final { return (a + b) % d_bufsize; }
    unsigned index_sub(unsigned a, unsigned b) final
    {
        return (a + d_bufsize - b) % d_bufsize;
    }

    const buffer_sptr d_memory; //!< GNU Radio lets no one else map a ring
};

} // namespace gr::ifc
