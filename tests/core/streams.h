// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "dice.h"
#include "transport.h"

#include <gnuradio/ifc/kernel/encoder.h>
#include <gnuradio/ifc/kernel/operation.h>
#include <gnuradio/ifc/kernel/reading.h>

#include <vector>

//! The kernels, joined by a transport as the blocks join them, and fed in random chunks.
namespace gr::ifc::test {

inline constexpr size_t field_count = 1 + kernel::parameters.size();

//! The rate, and then each row of the table of parameters.
inline std::array<double*, field_count> fields_of(kernel::train_params& p)
{
    std::array<double*, field_count> fields{ &p.samp_rate };
    for (size_t i = 1; i < field_count; i++) {
        fields[i] = &(p.*kernel::parameters[i - 1].field);
    }
    return fields;
}

//! Whether operators have this method too.
inline bool operates(const kernel::method_row& method) { return !method.needs_bandwidth; }

void ignore_report(kernel::severity, const std::string&, const std::string&);

stream encode(const std::vector<double>& x,
              const kernel::train_params& params,
              kernel::interpolation between,
              dice& random,
              int64_t first = 0,
              std::optional<int> pulses_per_tag = {});
stream operate(std::unique_ptr<kernel::operation> op,
               const std::vector<stream>& inputs,
               const kernel::method_row& method,
               std::optional<double> threshold,
               dice& random);
std::vector<float> reconstruct(const stream& input,
                               const kernel::method_row& method,
                               double rate,
                               dice& random);

bool all_finite(const std::vector<float>& samples);
//! Tones, levels, noise and silence in turn, within +-1.
std::vector<double> varied_signal(int64_t n, dice& random);

} // namespace gr::ifc::test
