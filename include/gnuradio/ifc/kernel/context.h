// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/params.h>

#include <cmath>
#include <cstdint>
#include <functional>
#include <string>

namespace gr::ifc::kernel {

enum class severity { warning, error };

/*!
 * \brief Where kernels report trouble.
 *
 * A block logs each topic once and goes on. An array function throws on an error, so a
 * kernel must be able both to carry on and to be unwound.
 */
using reporter =
    std::function<void(severity, const std::string& topic, const std::string& message)>;

/*!
 * \brief All that differs between a kernel in an endless stream and on a finite array.
 *
 * In a stream, times are doubles counted from an origin that moves up by whole epochs,
 * and every pulse time is a multiple of the quantum. Moving the origin, or making a time
 * relative to a tag, is then exact, so neither the age of the stream nor its chunking
 * changes a single bit of a result.
 */
struct context {
    static constexpr double quantum = 0x1p-32; //!< sample periods
    static constexpr int64_t epoch = 1 << 16;  //!< sample periods

    bool streaming = false;
    reporter report;
    int64_t first_item = 0; //!< where the stream begins

    static context stream(reporter report, int64_t first_item = 0)
    {
        return { true, std::move(report), first_item };
    }
    static context array(reporter report) { return { false, std::move(report), 0 }; }

    //! The item that time 0 first stands for.
    int64_t origin() const { return first_item / epoch * epoch; }
    //! The time of the first item.
    double start() const { return static_cast<double>(first_item - origin()); }

    //! Silence, and any longer piece, is cut at the multiples of this.
    double grain() const { return streaming ? 256 : infinity; }

    //! The nearest time that a stream can carry.
    double snap(double time) const { return (time + rounder()) - rounder(); }
    //! The number whose last bit is worth a quantum.
    double rounder() const { return streaming ? 0x1.8p52 * quantum : 0; }

    //! How far to move the origin, once all work before \p now is done.
    double rebase(double now) const
    {
        return streaming && now >= 2 * epoch ? (std::floor(now / epoch) - 1) * epoch : 0;
    }
};

} // namespace gr::ifc::kernel
