// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/params.h>

#include <cstdint>

namespace gr::ifc::kernel {

//! What a real converter gets wrong. A train does not record these.
struct flaws {
    double jitter = 0;            //!< of each pulse's time, in s RMS
    double threshold_noise = 0;   //!< of each pulse's threshold, as a share of it, RMS
    double loss = 0;              //!< the chance that a pulse is lost
    std::optional<uint64_t> seed; //!< none for another each time

    //! Jitter is cut off at this many times its RMS.
    static constexpr double jitter_reach = 6;

    bool any() const { return jitter != 0 || threshold_noise != 0 || loss != 0; }
    //! \throws std::invalid_argument if they are bad, or do not suit \p params.
    void validate(const train_params& params) const;
    //! The same for Q, with other numbers than those of I.
    flaws of_rail(size_t rail) const;
};

//! The flaws of one pulse after another. They depend only on the seed and its number.
class flaw_dice
{
public:
    flaw_dice() = default;
    explicit flaw_dice(const flaws& wanted);

    const flaws& wanted() const { return d_wanted; }
    //! Go on to the next pulse.
    void roll();

    double late = 0;      //!< in s
    double threshold = 1; //!< as a share of the usual one
    bool lost = false;

private:
    double uniform();

    flaws d_wanted;
    uint64_t d_state = 0;
};

} // namespace gr::ifc::kernel
