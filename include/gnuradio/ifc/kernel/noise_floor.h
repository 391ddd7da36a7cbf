// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <complex>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief Finds and follows the power of a signal's noise, and its DC offset.
 *
 * Only a stretch that looks like noise can move them, so a carrier never becomes the
 * floor. A real signal is taken as I, with no Q.
 */
class noise_floor
{
public:
    static constexpr size_t block = 64; //!< samples

    noise_floor(bool is_complex, double samp_rate);

    //! Take the next \p n samples, at most a block, and return their power about the
    //! offset.
    double measure(const double* i, const double* q, size_t n);
    //! Whether the floor has been found, and nothing has put it in doubt since.
    bool known() const { return d_known; }
    double power() const { return d_now.power; }
    void forget();

private:
    struct noise {
        double power = 0;
        std::complex<double> offset;
        std::complex<double> colour; //!< the correlation of neighbouring samples
    };

    //! Describe the window, and return whether it looks like noise.
    bool examine(noise& found);
    void learn(const noise& found);

    const bool d_complex;
    const double d_windows_a_second;
    bool d_known = false;
    noise d_now;
    double d_lately = 0; //!< the mean power of the last few quiet blocks

    std::array<std::vector<double>, 2> d_window;
    size_t d_blocks = 0;   //!< since the last window that was examined
    noise d_candidate;     //!< for a new floor
    double d_evidence = 0; //!< the windows that have agreed with it
};

} // namespace gr::ifc::kernel
