// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>

#include <any>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

/*!
 * What carries a train from one kernel to the next. A test program links one of two:
 * plain_transport.cc here, or the tag codec in tests/tags.
 */
namespace gr::ifc::test {

struct stream {
    int64_t first = 0; //!< the number of its first item
    int64_t size = 0;
    std::any cargo; //!< the train, in the transport's own form
};

//! Turns a stream back into a train.
struct receiver {
    virtual ~receiver() = default;
    //! Take the next \p n items.
    virtual void read(int64_t n, kernel::pulse_queue& train) = 0;
    virtual void close(kernel::pulse_queue& train) = 0;
};

//! Appends a train to a stream.
struct sender {
    virtual ~sender() = default;
    //! How many items \p train has complete.
    virtual int64_t ready(const kernel::pulse_queue& train) const = 0;
    //! Move \p n items out of \p train.
    virtual void write(kernel::pulse_queue& train, int64_t n) = 0;
    //! Pass on what an input says of its stream, as a block does.
    virtual void follow(const receiver& input) = 0;
};

//! The stream must outlive either.
std::unique_ptr<receiver> make_receiver(const stream& in);
std::unique_ptr<sender> make_sender(stream& out, std::optional<int> pulses_per_tag = {});

//! The item after the stream's first, the time within that item, and the polarity.
using pulse = std::tuple<int64_t, double, int>;

//! A stream's pulses. The test fails if the stream breaks a rule of its transport.
std::vector<pulse> valid_pulses(const stream& s);

} // namespace gr::ifc::test
