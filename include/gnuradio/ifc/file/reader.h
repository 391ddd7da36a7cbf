// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/file/header.h>

#include <memory>
#include <string>

namespace gr::ifc::file {

/*!
 * \brief Plays an .ifc file into pulse queues, in items, holding one chunk at a time.
 *
 * Calls throw format_error at damage, of which nothing is handed out, and
 * std::system_error where the system cannot read.
 */
class reader
{
public:
    /*!
     * \param path may be a pipe, if seek() is not used
     * \param samp_rate of the items, for a file of saved arrays; 0 for the file's own. A
     *        recorded stream has its own items, and ignores it.
     */
    explicit reader(const std::string& path, double samp_rate = 0);
    ~reader();

    const header& head() const;
    //! Of the first item, in Hz; 0 if neither the file nor the caller gave one.
    double samp_rate() const;

    /*!
     * Append the next chunk, or 2^18 items of it, to \p rails, one queue for each. Move
     * their origins between calls to keep times exact. Returns false, having closed them,
     * at the end.
     */
    bool read(const std::vector<kernel::pulse_queue*>& rails);
    //! Those that the last read() passed. The first gives the one in force.
    const std::vector<tuning>& tunings() const;

    /*!
     * Go to the item at or before \p seconds from the file's first item, and number it
     * \p first_item from now on. Each train that has begun is joined with a start mark.
     */
    void seek(double seconds, int64_t first_item = 0);

    //! Until wake(), a writer may claim the path. This reader then keeps the old file.
    void rest();
    void wake();

    //! Once read() has returned false: empty, or what a cut-off file lacks.
    const std::string& missing() const;

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

//! A stretch in which a train does not fire.
struct pause_summary {
    int64_t first = 0; //!< its first item
    int64_t end = 0;   //!< the item after its last
    double start = 0;  //!< s from the file's first item
    double stop = 0;
    double noise_floor = 0; //!< V RMS
};

struct rail_summary {
    uint64_t pulses = 0;
    uint64_t negative = 0;                      //!< of the pulses
    std::optional<kernel::train_params> params; //!< the first; none if it never starts
    uint64_t changes = 0;
    uint64_t gaps = 0;
    uint64_t saturations = 0;
    std::optional<double> center_freq; //!< the first, in Hz
    uint64_t retunes = 0;
    std::optional<kernel::wall_time> start_time; //!< of item 0, on the radio's clock
    std::vector<pause_summary> pauses;
};

struct summary {
    header head;
    int64_t items = 0;   //!< 0 if there is no sample rate
    double duration = 0; //!< s
    uint64_t bytes = 0;
    std::vector<rail_summary> rails;
    std::string missing; //!< empty, or what a cut-off file lacks
};

//! Check a whole file and count what it holds. Arguments and errors are the reader's.
summary summarize(const std::string& path, double samp_rate = 0);

/*!
 * The same without reading the pulses, so `negative` is 0 and damage may go unseen. It
 * ends with the chunk that passes \p stop, in seconds, as if the file did.
 */
summary
skim(const std::string& path, double samp_rate = 0, double stop = kernel::infinity);

} // namespace gr::ifc::file
