// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/arrays.h>
#include <gnuradio/ifc/kernel/firer.h>

#include <functional>

namespace gr::ifc::kernel {

/*!
 * \brief Keeps an array operator's results within max_pulses_per_array.
 *
 * The size of a steady result follows from its length. That of a sparse one is known only
 * from its signal. So once one looks large, the whole operation is rehearsed, with firers
 * that count their pulses and keep none.
 */
class size_guard
{
public:
    /*!
     * \param operands must outlive the guard
     * \param outputs how many results share the memory
     * \param rehearse reports an error if a result is too large. Without it, a bound on
     * each stretch of the signal decides.
     * \param where takes the errors
     * \param zero, rate the firers count periods of this rate, from this time in seconds
     */
    size_guard(const std::vector<train_view>& operands,
               size_t outputs,
               std::function<void()> rehearse,
               context where,
               double zero,
               double rate);

    //! Call before \p f fires \p signal up to \p until.
    void before(const firer& f, const piece_queue& signal, double until);
    //! Report an error if \p f, with \p more pulses, would be past the limit.
    void require_room(const firer& f, double more = 0) const;
    //! Report an error if \p f has made more than max_pulses_per_sample for each of the
    //! operands' samples so far, of which there are \p density in its unit of time.
    void require_pace(const firer& f, double density) const;

private:
    //! The time up to which the results keep the kind and the grid that they have \p now.
    double alike_until(double now);
    double local(double seconds) const { return (seconds - d_zero) * d_rate; }

    const std::vector<mark>& d_marks; //!< the first operand's
    const double d_most_unrehearsed;
    const std::function<void()> d_rehearse;
    const context d_where;
    const double d_zero;
    const double d_rate;
    double d_start = infinity;
    double d_end = infinity;
    size_t d_unlike = 1;   //!< the next mark of another kind or grid
    bool d_pauses = false; //!< so a result's size does not follow from its length
    bool d_rehearsed = false;
};

} // namespace gr::ifc::kernel
