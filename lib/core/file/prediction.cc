// SPDX-License-Identifier: GPL-3.0-or-later
#include "prediction.h"

#include "model/vectorized.h"
#include "range_coder.h"

#include <gnuradio/ifc/kernel/arrays.h>

#include <cmath>
#include <numeric>

namespace gr::ifc::file {

namespace {

constexpr size_t shortest_predicted = 24; //!< pulses
//! With a larger share of misses, it looks for a better lattice; with the second, it
//! gives up.
constexpr double few_misses = 0.001;
constexpr double most_misses = 0.5;

//! The converter, with times in ticks after its run's first pulse.
struct predictor {
    double edge = 0;  //!< where the first cell begins
    double width = 1; //!< of a cell
    double bias = 0;
    double gain = 0; //!< thresholds for each volt and tick
    lattice levels;

    /*!
     * For each pulse after the first, miss(i, predicted) tells by how many ticks it came
     * later. \p samples has \p cells numbers, or is null for zeros.
     */
    template <class Miss>
    void run(const int32_t* samples, size_t cells, size_t n, Miss miss) const
    {
        size_t cell = 0;
        double begins = edge;
        double place = -edge; // in the cell
        double rate = (levels.value(samples ? samples[0] : 0) + bias) * gain;
        for (size_t i = 1; i < n; i++) {
            double need = 1;
            while (cell + 1 < cells && (width - place) * rate < need) {
                need -= (width - place) * rate;
                place = 0;
                begins = edge + static_cast<double>(++cell) * width;
                rate = (levels.value(samples ? samples[cell] : 0) + bias) * gain;
            }
            place += need / rate;
            const double time = begins + place;
            const int64_t tick =
                std::abs(time) < 0x1p51 ? kernel::nearest_integer(time) : 0;
            if (const int64_t late = miss(i, tick); late != 0) {
                // A near miss moves it just far enough, and so finds the true phase.
                const double back =
                    late == 1 || late == -1 ? static_cast<double>(late) / 2 : 0;
                place = ((static_cast<double>(tick) + static_cast<double>(late)) - back) -
                        begins;
            }
        }
    }
};

//! A run on its way to a record.
struct candidate {
    pulse_run* run;
    double edge; //!< the time at which its first cell begins
    size_t cells;
    std::vector<double> levels; //!< as read; none if they are all 0
    bool shares = false;        //!< its first cell is the last of the run before
    size_t first = 0;           //!< among the rail's samples

    double tick() const { return run->placed.grid.tick_length(); }
    double place_of(size_t pulse) const
    {
        return (run->times[pulse] - edge) / run->model.grid;
    }

    predictor model(const lattice& own) const
    {
        const kernel::train_params& p = run->model;
        return { (edge - run->times[0]) / tick(),
                 p.grid / tick(),
                 p.bias,
                 run->polarities[0] * tick() / p.threshold,
                 levels.empty() ? lattice() : own };
    }

    //! Zigzagged, for the first \p n pulses.
    numbers
    misses(const lattice& own, const std::vector<int32_t>& samples, size_t n) const
    {
        numbers found(n);
        uint64_t now = 0;
        model(own).run(levels.empty() ? nullptr : &samples[first],
                       cells,
                       n,
                       [&, steps = run->placed.steps.data()](size_t i, int64_t tick) {
                           now += steps[i];
                           found[i] = zigzag(now - tick);
                           return static_cast<int64_t>(now - tick);
                       });
        return found;
    }
};

double share_of_misses(const numbers& misses)
{
    return 1 - static_cast<double>(std::count(misses.begin(), misses.end(), 0)) /
                   static_cast<double>(misses.size());
}

std::optional<candidate> read_run(pulse_run& run)
{
    const double period = run.model.grid;
    if (!run.model.steady() || run.size < shortest_predicted || !run.on_clock() ||
        run.model.clock > period / 256 || !run.has_one_polarity() ||
        !(std::abs(run.times[0] - run.sample_time) < 0x1p50 * period) ||
        !(run.times[run.size - 1] - run.times[0] <
          2 * static_cast<double>(run.size) * period)) {
        return std::nullopt;
    }
    const double begin = run.times[0];
    const double centre =
        run.sample_time + std::round((begin - run.sample_time) / period) * period;
    candidate made{ &run, centre - period / 2, 0, {} };
    made.cells = static_cast<size_t>(std::max(made.place_of(run.size - 1), 0.0)) + 1;

    kernel::mark start{ kernel::event::start, 0, begin, run.model };
    start.params.grid_phase = centre - begin;
    const kernel::piece_queue signal =
        kernel::read_array({ run.times + 1,
                             run.polarities + 1,
                             run.size - 1,
                             { start },
                             run.times[run.size - 1] },
                           kernel::reading::for_operator("auto"),
                           kernel::context::array([](auto&&...) {}));
    if (signal.empty() || made.cells < 8) {
        return std::nullopt;
    }
    made.levels.resize(made.cells);
    for (size_t cell = 0, piece = 0; cell < made.cells; cell++) {
        const double time = centre - begin + static_cast<double>(cell) * period;
        while (piece + 1 < signal.size() && signal.ends[piece] <= time) {
            piece++;
        }
        made.levels[cell] = signal.coefficients[piece];
    }
    return made;
}

//! All but a run's outer cells, which its pulses cover only in part.
readings inner_readings(const candidate& own)
{
    const kernel::train_params& p = own.run->model;
    return { own.levels.data() + 2,
             own.cells - 4,
             std::abs(p.bias) * (0.8 * own.tick() / p.grid + 5e-9) };
}

//! Round each run's levels. Empty if they would not fit 24 bits.
std::vector<int32_t> round_levels(std::vector<candidate>& all, const lattice& own)
{
    std::vector<int32_t> samples;
    for (candidate& each : all) {
        if (each.levels.empty()) {
            continue;
        }
        const auto [low, high] =
            std::minmax_element(each.levels.begin() + 2, each.levels.end() - 2);
        if (!(std::max(-*low, *high) / own.step < 0x1p23 + 0.4) ||
            !(*high / own.step - own.offset < 0x1p23 - 0.5) ||
            !(*low / own.step - own.offset > -0x1p23 - 0.5)) {
            return {};
        }
        const int32_t shared = each.shares ? samples.back() : 0;
        each.first = samples.size() - (each.shares ? 1 : 0);
        samples.resize(each.first + each.cells);
        kernel::vectorized([from = each.levels.data(),
                            to = &samples[each.first],
                            n = each.cells,
                            low = *low,
                            high = *high,
                            scale = 1 / own.step,
                            offset = own.offset] {
            for (size_t i = 0; i < n; i++) {
                const double level = kernel::smaller(kernel::larger(from[i], low), high);
                to[i] =
                    static_cast<int32_t>(kernel::nearest_integer(level * scale - offset));
            }
        });
        samples[each.first] =
            each.shares && each.place_of(0) > 0.5 ? shared : samples[each.first];
    }
    return samples;
}

//! Step and offset by least squares on the areas between pulses far apart, which err by
//! no more than those of neighbours do.
lattice refined(const std::vector<candidate>& all,
                const std::vector<int32_t>& samples,
                const lattice& rough)
{
    double tt = 0, ts = 0, ss = 0, te = 0, se = 0; // products of time, sum and error
    for (const candidate& each : all) {
        if (each.levels.empty() || each.run->size < 256) {
            continue;
        }
        std::vector<double> sums(each.cells + 1);
        std::inclusive_scan(&samples[each.first],
                            &samples[each.first] + each.cells,
                            &sums[1],
                            std::plus<double>(),
                            0.0);
        const auto sum_at = [&](double place) {
            const size_t cell = std::min(static_cast<size_t>(place), each.cells - 1);
            return sums[cell] +
                   samples[each.first + cell] * (place - static_cast<double>(cell));
        };
        const kernel::train_params& p = each.run->model;
        const size_t span = std::min<size_t>(each.run->size / 2, 8192);
        const double area =
            each.run->polarities[0] * p.threshold / p.grid * static_cast<double>(span);
        const double weight = 1 / (p.bias * p.bias);
        for (size_t i = 4; i + span + 4 < each.run->size; i += 7) {
            const double time = each.place_of(i + span) - each.place_of(i);
            const double sum = sum_at(each.place_of(i + span)) - sum_at(each.place_of(i));
            const double error =
                area - p.bias * time - (sum + rough.offset * time) * rough.step;
            tt += weight * time * time;
            ts += weight * time * sum;
            ss += weight * sum * sum;
            te += weight * time * error;
            se += weight * sum * error;
        }
    }
    if (!(tt > 0)) {
        return rough;
    }
    const double spread = ss - ts * ts / tt;
    const double more = spread > 1e-9 * ss ? (se - ts * te / tt) / spread : 0;
    const double step = rough.step + more;
    return { step, (rough.offset * rough.step + (te - more * ts) / tt) / step };
}

//! Of the lattices near \p rough, the one that predicts the longest run best.
lattice best_lattice(const std::vector<candidate>& all,
                     const std::vector<int32_t>& samples,
                     lattice rough)
{
    const candidate& longest =
        *std::max_element(all.begin(), all.end(), [](const auto& a, const auto& b) {
            return a.levels.size() < b.levels.size();
        });
    const auto missed = [&](const lattice& own) {
        return share_of_misses(
            longest.misses(own, samples, std::min<size_t>(longest.run->size, 16384)));
    };
    double least = missed(rough);
    if (least <= few_misses) {
        return rough;
    }
    const lattice fitted = refined(all, samples, rough);
    const double round_step =
        fitted.step < 1 ? 2 / std::round(2 / fitted.step) : std::round(fitted.step);
    const double round_offset = std::round(2 * fitted.offset) / 2;
    const double float_step = lattice{ round_step, 0, true }.value(1);
    for (const lattice& own : { lattice{ round_step, round_offset },
                                lattice{ round_step, round_offset, true },
                                lattice{ float_step, round_offset, true },
                                lattice{ round_step, fitted.offset },
                                fitted }) {
        if (const double share = own.step > 0 ? missed(own) : 1; share < least) {
            least = share;
            rough = own;
        }
    }
    return rough;
}

void pack_predicted(const candidate& own,
                    const lattice& levels,
                    const numbers& misses,
                    byte_output& out)
{
    const predictor model = own.model(levels);
    own.run->placed.put_head(out);
    out.count(own.run->polarities[0] < 0);
    out.count(own.cells);
    out.count(own.levels.empty() ? 0 : own.shares ? 2 : 1);
    out.count(model.levels.single);
    for (const double value : { model.width,
                                model.levels.step,
                                model.levels.offset,
                                model.bias,
                                model.gain,
                                model.edge }) {
        out.real(value);
    }
    range_encoder coder(out);
    put_rare(coder, misses);
    put_rare(coder, own.run->placed.corrections);
    coder.finish();
}

} // namespace

bool pulse_run::has_one_polarity() const
{
    return !std::memchr(polarities, -polarities[0], size);
}

bool pulse_run::on_clock() const
{
    return std::abs(placed.grid.tick_length() - model.clock) < 1e-6 * model.clock;
}

rail_samples predict(std::vector<pulse_run>& runs, lattice& last)
{
    std::vector<candidate> all;
    std::vector<readings> inner;
    for (pulse_run& run : runs) {
        std::optional<candidate> own = read_run(run);
        if (!own) {
            continue;
        }
        const readings read = inner_readings(*own);
        if (std::all_of(read.values, read.values + read.size, [&](double x) {
                return std::abs(x) < 4 * read.doubt;
            })) {
            own->levels.clear();
        } else {
            // Two runs that meet in a cell are less than a cell apart, wherever their
            // parts' origins lie.
            const candidate* before = all.empty() ? nullptr : &all.back();
            own->shares = before && run.follows && before->run + 1 == &run &&
                          !before->levels.empty() &&
                          own->place_of(0) > before->place_of(before->run->size - 1) -
                                                 static_cast<double>(before->cells - 1);
            inner.push_back(read);
        }
        all.push_back(std::move(*own));
    }

    rail_samples samples;
    if (const std::optional<lattice> found =
            inner.empty() ? std::nullopt : find_lattice(inner, last)) {
        samples.values = round_levels(all, *found);
        last = samples.values.empty() ? last : best_lattice(all, samples.values, *found);
    }
    std::vector<numbers> misses;
    double missed = 0;
    double pulses = 0;
    for (const candidate& own : all) {
        const bool possible = own.levels.empty() || !samples.values.empty();
        misses.push_back(possible ? own.misses(last, samples.values, own.run->size)
                                  : numbers());
        if (possible && !own.levels.empty()) {
            samples.first_time = pulses == 0 ? own.edge : samples.first_time;
            missed += share_of_misses(misses.back()) * static_cast<double>(own.run->size);
            pulses += static_cast<double>(own.run->size);
        }
    }
    if (missed > most_misses * pulses) {
        samples.values.clear();
    }
    for (size_t i = 0; i < all.size(); i++) {
        if (all[i].levels.empty() ? share_of_misses(misses[i]) < most_misses
                                  : !samples.values.empty()) {
            byte_output body;
            pack_predicted(all[i], last, misses[i], body);
            all[i].run->predicted = std::move(body.bytes);
        }
    }
    if (missed > 100 * few_misses * pulses) { // look afresh in the next chunk
        last = {};
    }
    return samples;
}

void unpack_predicted(size_t n,
                      byte_input& in,
                      rail_samples& samples,
                      kernel::pulse_queue& train)
{
    placed_times placed{ {}, numbers(n), {} };
    placed.get_grid(in, train.origin);
    std::fill_n(train.polarities.room(n), n, in.count() != 0 ? -1 : 1);
    train.polarities.commit(n);
    const uint64_t cells = in.count();
    const uint64_t source = in.count();
    predictor model;
    model.levels.single = in.count() != 0;
    for (double* value : { &model.width,
                           &model.levels.step,
                           &model.levels.offset,
                           &model.bias,
                           &model.gain,
                           &model.edge }) {
        *value = in.real();
    }
    expect(cells > 0 && cells <= 2 * n + 2 && source <= 2,
           "a prediction has the wrong cells");
    const size_t first = samples.used - (source == 2 ? 1 : 0);
    expect(source == 0 ||
               (first <= samples.used && cells <= samples.values.size() - first),
           "a prediction lacks its samples");
    samples.used = source == 0 ? samples.used : first + cells;

    range_decoder coder(in);
    const numbers misses = get_rare(coder, n);
    placed.corrections = get_rare(coder, n);
    uint64_t before = 0;
    model.run(source == 0 ? nullptr : &samples.values[first],
              cells,
              n,
              [&](size_t i, int64_t tick) {
                  const uint64_t late = unzigzag(misses[i]);
                  placed.steps[i] = tick + late - before;
                  before = tick + late;
                  return static_cast<int64_t>(late);
              });
    placed.give(train);
}

} // namespace gr::ifc::file
