// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "graph/survey/wiring.h"

#include <gnuradio/buffer_double_mapped.h>

namespace gr::ifc {

/*!
 * \brief An ordinary buffer that takes the place of another as a flowgraph starts.
 *
 * It runs code in its writer's thread, between that block's calls. So it can take over
 * the tags that the writer adds in start(), whichever thread starts first.
 */
class watched_buffer : public gr::buffer
{
public:
    //! Of \p items or a few more, and otherwise like the buffer of \p output.
    watched_buffer(const wiring::port& output, int items);

    //! Whether \p output has an ordinary buffer, and not one in an accelerator.
    static bool can_replace(const wiring::port& output);
    //! Put \p buffer in its place. No block of the flowgraph may have begun to work.
    static void install(const wiring::port& output,
                        const std::shared_ptr<watched_buffer>& buffer);

    int space_available() final;
    void* write_pointer() final;
    void post_work(int items) final { wrote(items); }
    //! Pure virtual after GNU Radio 3.10.12, and absent before.
    buffer_type get_buffer_type() const { return buffer_double_mapped::type; } // NOLINT

protected:
    //! The writer has read its input and will deliver \p items, or with 0 is about to
    //! work.
    virtual void wrote(int /*items*/) {}

private:
    explicit watched_buffer(const buffer_sptr& memory);

    unsigned index_add(unsigned a, unsigned b) final { return (a + b) % d_bufsize; }
    unsigned index_sub(unsigned a, unsigned b) final
    {
        return (a + d_bufsize - b) % d_bufsize;
    }

    const buffer_sptr d_memory; //!< GNU Radio lets no one else map a ring
    //! What this replaced. Other blocks may use these until they have all started.
    buffer_sptr d_old;
    std::vector<buffer_reader_sptr> d_old_readers;
};

} // namespace gr::ifc
