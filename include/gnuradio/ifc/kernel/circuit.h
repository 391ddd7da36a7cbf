// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <utility>
#include <vector>

namespace gr::ifc::kernel {

//! The whole numbers that define a circuit. pulsetrain.hardware works them out, and
//! docs/guides/hardware.md explains them. Times are in ticks.
struct circuit_plan {
    //! An interval of D ticks has the level +-(dividend / D) + rest.
    struct input {
        int64_t shortest = 1;
        int64_t dividend = 0;
        int64_t rest = 0;
    };
    enum class code { constant, add, subtract, multiply, min, max, less, less_or_equal };
    //! A word: two earlier ones, each shifted left, and their result shifted left. A
    //! negative shift goes right. The inputs' levels are the first words.
    struct step {
        code what = code::constant;
        std::array<size_t, 2> operands{};
        std::array<int, 3> shifts{};
        int64_t value = 0;
    };

    std::vector<input> inputs;
    std::vector<step> steps; //!< the last is added to the accumulator at each tick
    int64_t longest = 1;     //!< interval
    int64_t division = 1;    //!< how long a reciprocal takes
    size_t queue_depth = 1;
    int64_t threshold = 1;
    int64_t limit = 4; //!< the accumulator holds from -limit to limit - 1

    int64_t latency() const { return longest + division + 1; }
    //! It fires a little early. A sum's area is often a whole number of thresholds where
    //! it turns, and the levels' rounding must not decide whether that pulse exists.
    int64_t trigger() const { return threshold - (threshold >> 12); }
    //! \throws std::invalid_argument
    void validate() const;
};

//! The bit-true model of a circuit. Its work goes by the pulses, and not by the ticks.
class circuit
{
public:
    explicit circuit(circuit_plan plan);

    //! A pulse on an input, after its last, and not before now(). A \p polarity of 0 has
    //! both wires high.
    void put(size_t input, int64_t tick, int polarity);
    //! Go on to the tick \p until, or until \p most pulses wait.
    void run(int64_t until, size_t most = SIZE_MAX);
    int64_t now() const { return d_now; }

    // What has come out. The caller removes it.
    std::vector<int64_t> ticks;
    std::vector<int8_t> polarities;
    //! The first tick and the length of each stretch of overflow, in no order.
    std::vector<std::pair<int64_t, int64_t>> overflows;

private:
    struct entry {
        int64_t queued;
        int64_t level;
    };
    struct port {
        int64_t last = 0;
        std::deque<entry> queue;
    };

    int64_t evaluate();
    void accumulate(int64_t rate, int64_t until, size_t most);
    void overflow(int64_t tick);

    circuit_plan d_plan;
    std::vector<port> d_ports;
    std::vector<int64_t> d_words;
    int64_t d_now = 0;
    int64_t d_sum = 0;
};

} // namespace gr::ifc::kernel
