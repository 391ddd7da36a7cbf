// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/ifc/kernel/pieces.h>
#include <gnuradio/ifc/kernel/pulses.h>
#include <gnuradio/ifc/kernel/rate_ratio.h>

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

namespace gr::ifc::kernel {

//! One signal for each port.
using signals = std::vector<piece_queue*>;

//! What a processor must know of an operation, besides its ports.
struct operation_traits {
    //! How far the inputs must be known beyond an output, in sample periods.
    double look_ahead = 0;
    //! If it makes even a sparse first input steady: the grid for one that has none, in
    //! seconds, or 0 for the stream's own items.
    std::optional<double> steady_grid;
    /*!
     * If its results are held samples: how many for each sample period. They then count
     * time in their own periods, and shift() moves only the inputs' origin.
     */
    std::optional<rate_ratio> sampling;
    double seconds_ahead = 0; //!< adds to look_ahead
};

//! From the output's \p item on, an operation's results are in a pause, or out of it.
struct pause_edge {
    int64_t item = 0;
    bool paused = false;
    double noise_floor = 0;
};

//! Pieces to pieces: the arithmetic between the readers and the firers.
class operation
{
public:
    virtual ~operation() = default;

    virtual size_t inputs() const = 0;
    virtual size_t outputs() const { return 1; }

    //! Called once, before all else.
    virtual void enter(const context& /*where*/) {}
    //! Called once, before apply(), with the time at which all the signals begin.
    virtual void begin(double /*time*/) {}
    /*!
     * Remove from \p in what can be worked out, and append the results to \p out. To keep
     * results independent of chunking, cut pieces only where the signals dictate.
     */
    virtual void apply(const signals& in, const signals& out) = 0;
    //! Whether apply() stopped early to keep its output short, and has more to give.
    virtual bool paused() const { return false; }

    /*!
     * The train on \p port has the event \p m, whose parameters tell the rate. This comes
     * before apply() sees any piece after it. A start or a gap lies between two pieces.
     * The edges of a pause break nothing, so they come as changes.
     */
    virtual void note(size_t /*port*/, const mark& /*m*/) {}

    /*!
     * \p port has ended, and reads as 0 from its last pulse at \p time. The end came \p
     * overdue after another pulse was to be expected; if not, it only cut an interval
     * short.
     */
    virtual void ended(size_t /*port*/, double /*time*/, double /*overdue*/) {}
    //! Remove and return the next time before \p until when it began to limit its output.
    virtual std::optional<double> take_saturation(double /*until*/)
    {
        return std::nullopt;
    }

    //! Remove and return the next edge of a pause that it makes itself.
    virtual std::optional<pause_edge> take_pause() { return std::nullopt; }

    //! Move the origin of any stored times up by \p items.
    virtual void shift(double /*items*/) {}

    //! Take over the arguments of \p fresh, which was made in the same way with other
    //! values, and keep the state. This comes between calls of apply().
    virtual void adopt(const operation& /*fresh*/) {}

    //! All the traits. Override this, or else the three functions below.
    virtual operation_traits traits() const;
    virtual double look_ahead() const { return 0; }
    virtual std::optional<double> steady_grid() const { return std::nullopt; }
    //! The sample periods for each result, if operation_traits::sampling is set.
    virtual std::optional<int> decimation() const { return std::nullopt; }
};

//! An operation that holds its traits as one value.
class traited_operation : public operation
{
public:
    operation_traits traits() const final { return d_traits; }
    double look_ahead() const final { return d_traits.look_ahead; }
    std::optional<double> steady_grid() const final { return d_traits.steady_grid; }
    std::optional<int> decimation() const final;

protected:
    operation_traits d_traits;
};

//! Append a + b to \p out, as far as both are known, and remove that much from them.
void add_pieces(piece_queue& a, piece_queue& b, piece_queue& out);
//! Likewise a * b.
void multiply_pieces(piece_queue& a, piece_queue& b, piece_queue& out);

//! \throws std::invalid_argument for fewer than two inputs.
std::unique_ptr<operation> make_sum(int num_inputs);
std::unique_ptr<operation> make_product();
std::unique_ptr<operation> make_difference();
//! One input for each weight. \throws std::invalid_argument as require_numbers() does.
std::unique_ptr<operation> make_weighted_sum(const std::vector<double>& weights);

//! \throws std::invalid_argument unless there is at least one value, and all are finite.
void require_numbers(const std::string& name, const std::vector<double>& values);

//! A number that any thread may change while an operation uses it.
class setting
{
public:
    //! \throws std::invalid_argument as set() does.
    setting(std::string name, double value);
    //! \throws std::invalid_argument, and keeps the old value, unless \p value is finite.
    void set(double value);
    double get() const { return d_value; }

private:
    const std::string d_name;
    std::atomic<double> d_value{ 0 };
};

//! gain * x + offset. A null gain is 1, and a null offset 0.
std::unique_ptr<operation> make_affine(std::shared_ptr<const setting> gain,
                                       std::shared_ptr<const setting> offset);

//! The same signal as a steady train. \p grid is operation::steady_grid().
std::unique_ptr<operation> make_steady(double grid = 0);

//! \p op, which has two inputs, with one signal on both.
std::unique_ptr<operation> make_on_itself(std::unique_ptr<operation> op);

//! The amplitude at which a quotient saturates where none is given, in volts.
inline constexpr double default_limit = 100;
/*!
 * a / b, within +-limit. An encoder cannot fire in its last \p sample_period, so that
 * much silence at the end of b is no cause to saturate. \throws std::invalid_argument for
 * a bad limit.
 */
std::unique_ptr<operation> make_quotient(double limit, double sample_period = 1);
//! numerator / x, likewise.
std::unique_ptr<operation>
make_inverse(double numerator, double limit, double sample_period = 1);

} // namespace gr::ifc::kernel
