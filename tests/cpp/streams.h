// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dice.h"
#include "methods.h"

#include <gnuradio/ifc/codec/tag_writer.h>
#include <gnuradio/ifc/kernel/encoder.h>
#include <gnuradio/ifc/kernel/operation.h>

#include <tuple>
#include <vector>

//! The kernels and the codec, joined as the blocks join them and fed in random chunks.
namespace gr::ifc::test {

struct stream {
    int64_t first = 0; //!< the number of its first item
    int64_t size = 0;
    std::vector<tag_t> tags;
};

//! The item after the stream's first, the time within that item, and the polarity.
using pulse = std::tuple<int64_t, double, int>;

inline std::array<double*, 6> fields_of(kernel::train_params& p)
{
    return {
        &p.samp_rate, &p.threshold, &p.leak, &p.refractory, &p.clock, &p.max_interval
    };
}

void ignore_report(kernel::severity, const std::string&, const std::string&);

stream encode(const std::vector<double>& x,
              const kernel::train_params& params,
              kernel::interpolation between,
              dice& random,
              int64_t first = 0,
              int pulses_per_tag = codec::default_pulses_per_tag);
stream operate(std::unique_ptr<kernel::operation> op,
               const std::vector<stream>& inputs,
               const method_case& method,
               std::optional<double> threshold,
               dice& random);
std::vector<float>
reconstruct(const stream& input, const method_case& method, double rate, dice& random);

//! A stream's pulses. The test fails if the stream breaks a rule of the format.
std::vector<pulse> valid_pulses(const stream& s);
bool all_finite(const std::vector<float>& samples);
//! Tones, levels, noise and silence in turn, within +-1.
std::vector<double> varied_signal(int64_t n, dice& random);

} // namespace gr::ifc::test
