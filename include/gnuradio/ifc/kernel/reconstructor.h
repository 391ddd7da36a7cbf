// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/reader.h>

#include <cstddef>
#include <deque>
#include <memory>
#include <vector>

namespace gr::ifc::kernel {

class joint_reader;

/*!
 * \brief Pulses to samples.
 *
 * Sample n is the mean of the signal from n - 1/2 to n + 1/2, so area is conserved and
 * nothing aliases in from pulses that are denser than the samples. The first sample of a
 * train is the mean over the part that the train covers. A band-limited signal needs no
 * such care, and is sampled at n. It may come from several converters, which all saw it.
 */
class reconstructor
{
public:
    //! \throws std::invalid_argument for no \p converters, or for several and a method
    //! other than "bandlimited".
    reconstructor(reading how, const context& where, size_t converters = 1);
    reconstructor(reconstructor&&) noexcept;
    ~reconstructor();

    //! Append pulses and marks here, move its horizon or close it, then call read().
    pulse_queue& input(size_t converter = 0) { return d_trains[converter]; }
    size_t inputs() const { return d_trains.size(); }
    void read();

    //! How many samples can be written. After the end of the train they are 0.
    int64_t ready() const;
    //! Write \p n samples, \p stride apart. T is float or double.
    template <class T>
    void write(T* samples, size_t n, std::ptrdiff_t stride = 1);
    //! Pass over \p n samples that are ready.
    void skip(int64_t n);

    //! The pieces that wait to be written.
    size_t backlog() const { return pieces().size(); }
    //! The most that the samples can trail a train with these parameters, in periods.
    double hold_back(const train_params& params) const;

private:
    piece_queue& pieces() const;
    //! Work out from 1 to \p n of the next samples, and return how many.
    size_t sample(size_t& piece, double* values, size_t n);

    const reading d_how;
    const context d_where;
    std::vector<pulse_queue> d_trains;
    std::unique_ptr<reader> d_reader;      //!< for one train
    std::unique_ptr<joint_reader> d_joint; //!< for several
    std::vector<mark> d_passed;
    std::deque<double> d_starts; //!< starts and gaps not yet reached
    bool d_paused = false;
    double d_rate = 0; //!< of the last mark
    double d_next;     //!< the time of the next sample
};

} // namespace gr::ifc::kernel
