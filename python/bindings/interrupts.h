// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "submodule.h"

#include <gnuradio/ifc/kernel/interruption.h>

#include <atomic>
#include <memory>
#include <stdexcept>

namespace gr::ifc::bindings {

//! Only Python's main thread gets signals. It stops its workers with this.
class stop_flag
{
public:
    void watch() const { watched() = d_set; }
    void set() const { *d_set = true; }

    static void check()
    {
        if (watched() && *watched()) {
            throw std::runtime_error("the work was stopped");
        }
    }

private:
    using shared = std::shared_ptr<std::atomic<bool>>;

    static shared& watched()
    {
        thread_local shared flag;
        return flag;
    }

    shared d_set = std::make_shared<std::atomic<bool>>(false);
};

//! What a kernel::interruption is to call. Needs the GIL, though its result does not.
inline std::function<void()> poll_for_this_thread()
{
    // Another thread must not take the GIL midway: as Python exits, that would end it.
    const py::object main = py::module_::import("threading").attr("main_thread")();
    if (main.attr("ident").cast<uint64_t>() != PyThread_get_thread_ident()) {
        return stop_flag::check;
    }
    return [] {
        const py::gil_scoped_acquire held;
        if (PyErr_CheckSignals() != 0) {
            throw py::error_already_set();
        }
    };
}

} // namespace gr::ifc::bindings
