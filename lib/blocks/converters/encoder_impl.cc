// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/commands.h"
#include "base/radio_tags.h"
#include "base/stream_block.h"
#include "encoder_controls.h"
#include "graph/changes/changes.h"
#include "radio_clock.h"

#include <gnuradio/ifc/encoder.h>
#include <gnuradio/ifc/kernel/channel_encoder.h>

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <utility>

namespace gr::ifc {

namespace {

//! The input buffer that an encoder asks for, and its limit in items.
constexpr double buffered_seconds = 0.03;
constexpr double most_buffered = 65534;

//! A pause goes out in parts of this many seconds or items, so that the blocks behind it
//! wake seldom.
constexpr double pause_seconds = 0.05;
constexpr double longest_pause_part = 1 << 17;

template <class T>
class encoder_impl final : public encoder<T>, public stream_block
{
public:
    encoder_impl(const kernel::train_params& params,
                 std::optional<double> max_interval,
                 kernel::interpolation between,
                 std::optional<int> pulses_per_tag,
                 double target_rate,
                 std::optional<double> min_threshold,
                 bool radio_time,
                 const kernel::gate_settings& gating,
                 const kernel::flaws& flaws)
        : gr::block(rails == 1 ? "ifc_encoder_f" : "ifc_encoder_c",
                    io_signature::make(1, 1, sizeof(T)),
                    pulse_ports(rails)),
          d_controls(params, max_interval, target_rate, min_threshold, gating),
          d_between(between),
          d_pulses_per_tag(pulses_per_tag),
          d_radio_time(radio_time),
          d_flaws(flaws)
    {
        flaws.validate(params);
        // The scheduler sizes the buffer upstream by this, and nothing else uses it here.
        // At a radio's rate the usual buffer is so short that waking threads costs more
        // than encoding.
        const double buffered =
            std::clamp(buffered_seconds * params.samp_rate, 2.0, most_buffered);
        this->set_relative_rate(1, static_cast<uint64_t>(buffered / 2));
        for (int port = 0; gating.any() && port < static_cast<int>(rails); port++) {
            this->set_min_output_buffer(
                port, static_cast<long>(3 * pause_part(params.samp_rate)));
        }
        take_commands(*this, d_logger, [this](const auto& key, const auto& value) {
            d_controls.obey(key, value);
        });
    }

    void set_parameter(const std::string& name, std::optional<double> value) override
    {
        d_controls.set(name, value);
    }
    void set_threshold(double value) override { set_parameter("threshold", value); }
    void set_leak(double value) override { set_parameter("leak", value); }
    void set_refractory(double value) override { set_parameter("refractory", value); }
    void set_target_rate(double value) override { d_controls.set_target_rate(value); }

    void set_gate(std::optional<double> gate) override { d_controls.set_gate(gate); }

    std::optional<double> gate() const override
    {
        return d_controls.settings().second.margin;
    }
    kernel::train_params params() const override { return d_controls.in_force(); }
    double threshold() const override { return params().threshold; }
    double leak() const override { return d_controls.params().leak; }
    double refractory() const override { return d_controls.params().refractory; }
    double target_rate() const override { return d_controls.target_rate(); }
    double samp_rate() const override { return d_controls.params().samp_rate; }
    uint64_t gaps() const override { return d_gaps; }

private:
    static constexpr size_t rails = std::is_same_v<T, float> ? 1 : 2;
    //! Samples between looks at the backlog and the controls.
    static constexpr int64_t part = 1024;

    void reset(const kernel::context& where) override
    {
        d_where = where;
        d_clock = radio_clock(where.report);
        d_path = {};
        d_effect.reset();
        d_freq.reset();
        d_controls.restart(samp_rate());
        begin_trains(0, kernel::event::start);
    }

    void survey() override
    {
        d_path = d_radio_time ? sample_path(*this) : sample_path();
        for (gr::block* block : d_path.misdeclared()) {
            changes(d_where.report).declare_one_to_one(*block);
        }
    }
    int unsettled() const override { return d_path.unsettled(taken(0)); }

    passage passage_for(const kernel::train_params& /*input*/) const override
    {
        return { d_params, hold_back() };
    }

    static double pause_part(double samp_rate)
    {
        return std::min(pause_seconds * samp_rate, longest_pause_part);
    }

    double hold_back() const
    {
        const bool curved = d_between == kernel::interpolation::bandlimited;
        const double gated =
            kernel::gate::reach + pause_part(d_params.samp_rate) +
            std::min(d_gating.pre_roll * d_params.samp_rate, kernel::longest_hold_back);
        return d_params.in_periods().clock + 1 +
               kernel::flaws::jitter_reach * d_flaws.jitter * d_params.samp_rate +
               (d_gating.any() ? gated : 0) + (curved ? kernel::interpolator::reach : 0) +
               (d_params.self_ranging() ? kernel::firer::steady_hold_back(1) : 0);
    }

    //! At item 0 this replaces the trains, so that they have one start.
    void begin_trains(int64_t item, kernel::event kind)
    {
        if (item == 0) {
            std::tie(d_params, d_gating) = d_controls.settings();
            d_converter.emplace(rails, d_params, d_between, d_gating, d_where, d_flaws);
            d_writers.assign(rails, codec::tag_writer());
        } else {
            const auto [params, gating] = d_controls.settings();
            follow_gate(gating.any() ? d_gating : gating);
            d_converter->restart(kind, d_params = params);
        }
        set_hints();
    }

    void set_hints()
    {
        const int usual = d_params.self_ranging() ? codec::steady_pulses_per_tag
                                                  : codec::default_pulses_per_tag;
        for (codec::tag_writer& writer : d_writers) {
            writer.set_hints({ d_pulses_per_tag.value_or(usual), hold_back() });
        }
    }

    int take(size_t /*port*/, const void* items, int n, std::vector<tag_t>& tags) override
    {
        const int64_t first = taken(0);
        const int64_t end = first + n;
        int64_t item = first;
        auto tag = tags.begin();
        const auto next_tagged = [&] {
            return tag == tags.end() ? end : static_cast<int64_t>(tag->offset);
        };
        while (item < end && !crowded()) {
            const auto own = tag;
            while (next_tagged() <= item) {
                ++tag;
            }
            follow(own, tag, item);
            const int64_t count =
                std::min({ next_tagged() - item, part, d_controls.room() });
            encode(static_cast<const float*>(items) + (item - first) * rails, count);
            item += count;
        }
        return static_cast<int>(item - first);
    }

    void follow_gate(const kernel::gate_settings& gating)
    {
        if (std::exchange(d_gating, gating).margin != gating.margin) {
            d_converter->adjust(gating);
            set_hints();
        }
    }

    uint64_t pulses() const
    {
        return d_converter->train(0).total() +
               (rails == 2 ? d_converter->train(1).total() : 0);
    }

    void encode(const float* samples, int64_t n)
    {
        // A gate needs a steady train, so it goes first and comes last.
        const auto [params, gating] = d_controls.settings();
        follow_gate(gating.any() ? d_gating : gating);
        if (params != d_params) {
            d_converter->request(params);
            d_params = params;
            set_hints();
        }
        follow_gate(gating);
        if (d_controls.target_rate() > 0) {
            d_converter->trust_threshold();
        }
        const uint64_t before = pulses();
        d_converter->encode(samples, n, rails);
        d_controls.count(
            n, static_cast<double>(pulses() - before) / rails, d_converter->params());
    }

    //! Act on the tags of \p item, which is the next to be encoded, and set them right.
    void follow(std::vector<tag_t>::iterator first,
                std::vector<tag_t>::iterator last,
                int64_t item)
    {
        radio_tags news;
        for (auto tag = first; tag != last; ++tag) {
            if (d_radio_time || tag->key == codec::gap_key()) {
                news.read(*tag, d_where.report);
            }
        }
        if (news.empty()) {
            return;
        }
        const radio_tags truth = follow(news, item);
        std::for_each(first, last, [&](tag_t& tag) { truth.correct(tag); });
    }

    //! Returns the true values of those among \p news that are off.
    radio_tags follow(const radio_tags& news, int64_t item)
    {
        const double old_rate = d_params.samp_rate;
        const bool new_rate = news.rate && follow_rate(*news.rate, item);
        const bool new_freq =
            news.freq &&
            std::exchange(d_freq, news.freq).value_or(*news.freq) != *news.freq;
        if (kernel::gate* own = d_converter->own_gate(); own && new_freq) {
            own->doubt();
        }
        const sample_path::effect path =
            (d_effect ? *d_effect : d_path.roughest()).at(item);
        if (const auto trouble = d_path.trouble_at(item)) {
            d_where.report(kernel::severity::warning, "blurred tags", *trouble);
        }
        const bool jumped =
            news.time &&
            d_clock.read({ *news.time, item, old_rate, new_rate || new_freq }, path);
        const bool gap = jumped || news.gap;
        if (gap) {
            d_gaps++;
            d_controls.restart(samp_rate());
        }
        if (gap && !news.gap) {
            relay(codec::make_tag(item, codec::gap_key(), pmt::PMT_T), 0);
        }
        if (gap || new_rate) {
            begin_trains(item, gap ? kernel::event::gap : kernel::event::start);
        }
        if (new_rate) {
            d_clock.change_rate(item, d_params.samp_rate, path);
        }

        radio_tags truth;
        if (news.rate && d_effect && d_effect->ratio != 1) {
            truth.rate = d_params.samp_rate;
        }
        if (const auto& clock = d_clock.anchor(); clock && clock->item == item) {
            for (size_t i = 0; i < rails; i++) {
                d_converter->train(i).anchors.push_back(*clock);
            }
        }
        if (const auto& clock = d_clock.anchor();
            clock && news.time && clock->at(item).since(*news.time) != 0) {
            truth.time = clock->at(item);
        }
        return truth;
    }

    //! Whether the rate has changed.
    bool follow_rate(double tagged, int64_t item)
    {
        const double old = d_params.samp_rate;
        const bool first = !d_effect;
        const sample_path::effect path =
            d_effect ? *d_effect : d_path.effect_for(tagged, old);
        d_effect = path;
        const double rate = tagged * path.ratio;
        if (std::abs(rate - old) <= (path.ratio == 1 ? 0 : 1e-12 + path.drift) * old) {
            return false;
        }
        try {
            d_controls.restart(rate);
        } catch (const std::invalid_argument& fault) {
            report_ignored(d_where.report, "rx_rate", item, fault.what());
            return false;
        }
        if (first && std::abs(rate / old - 1) > 0.01) {
            const std::string origin =
                path.ratio == 1 ? "" : kernel::show(tagged) + " Hz resampled to ";
            d_where.report(
                kernel::severity::warning,
                "rx_rate",
                "following the rx_rate tag, " + origin + kernel::show(rate) +
                    " Hz, in place of " + kernel::show(old) +
                    " Hz. Give that as samp_rate, or if the tag is wrong, turn "
                    "radio_time off");
        }
        return true;
    }

    void close(size_t /*port*/) override { d_converter->close(); }

    bool crowded() const override
    {
        return ready() > 0 &&
               std::max(d_converter->train(0).size(),
                        d_converter->train(rails - 1).size()) >= pulse_backlog;
    }

    int64_t ready() const override
    {
        const kernel::pulse_queue& train = d_converter->train(0);
        const int64_t n =
            std::min(d_writers[0].ready(train),
                     d_writers[rails - 1].ready(d_converter->train(rails - 1)));
        const bool idle = d_converter->paused() && train.marks.empty() && !train.closed;
        return idle && static_cast<double>(n) < pause_part(d_params.samp_rate) ? 0 : n;
    }

    void give(int n, gr_vector_void_star& outputs) override
    {
        for (size_t i = 0; i < rails; i++) {
            codec::tag_writer& writer = d_writers[i];
            kernel::pulse_queue& train = d_converter->train(i);
            auto* items = static_cast<int8_t*>(outputs[i]);
            // A batch has one rx_time, so none may span a new reading of the clock.
            for (const int64_t end = writer.item() + n; writer.item() < end;) {
                const int64_t count =
                    std::min(next_anchor(train, writer.item()), end) - writer.item();
                give_pulses(i, writer, train, static_cast<int>(count), items);
                items += count;
            }
        }
    }

    static int64_t next_anchor(const kernel::pulse_queue& train, int64_t item)
    {
        const auto next =
            std::partition_point(train.anchors.begin(),
                                 train.anchors.end(),
                                 [=](const kernel::anchor& a) { return a.item <= item; });
        return next == train.anchors.end() ? INT64_MAX : next->item;
    }

    encoder_controls d_controls;
    const kernel::interpolation d_between;
    const std::optional<int> d_pulses_per_tag;
    const bool d_radio_time;
    const kernel::flaws d_flaws;
    std::atomic<uint64_t> d_gaps = 0;

    kernel::context d_where;
    kernel::train_params d_params; //!< the last that the rails were given
    sample_path d_path;
    std::optional<sample_path::effect>
        d_effect;                 //!< none until an rx_rate comes in this run
    std::optional<double> d_freq; //!< the last rx_freq
    radio_clock d_clock;
    kernel::gate_settings d_gating; //!< in force
    std::optional<kernel::channel_encoder> d_converter;
    std::vector<codec::tag_writer> d_writers;
};

} // namespace

template <class T>
typename encoder<T>::sptr encoder<T>::make(double samp_rate,
                                           std::optional<double> threshold,
                                           double leak,
                                           double refractory,
                                           double clock,
                                           std::optional<double> max_interval,
                                           const std::string& interpolation,
                                           std::optional<int> pulses_per_tag,
                                           double target_rate,
                                           std::optional<double> min_threshold,
                                           bool radio_time,
                                           const kernel::gate_settings& gating,
                                           const kernel::flaws& flaws)
{
    return from_params(
        { samp_rate, kernel::given_threshold(threshold), leak, refractory, clock },
        max_interval,
        interpolation,
        pulses_per_tag,
        target_rate,
        min_threshold,
        radio_time,
        gating,
        flaws);
}

template <class T>
typename encoder<T>::sptr encoder<T>::from_params(const kernel::train_params& params,
                                                  std::optional<double> max_interval,
                                                  const std::string& interpolation,
                                                  std::optional<int> pulses_per_tag,
                                                  double target_rate,
                                                  std::optional<double> min_threshold,
                                                  bool radio_time,
                                                  const kernel::gate_settings& gating,
                                                  const kernel::flaws& flaws)
{
    if (!interpolation.empty()) {
        kernel::check_interpolation(kernel::parse_interpolation(interpolation), params);
    }
    if (pulses_per_tag.value_or(1) < 1) {
        throw std::invalid_argument("pulses_per_tag must be 1 or more, not " +
                                    std::to_string(pulses_per_tag.value_or(1)));
    }
    return gnuradio::make_block_sptr<encoder_impl<T>>(
        params,
        max_interval,
        kernel::parse_interpolation(interpolation.empty() ? default_interpolation
                                                          : interpolation),
        pulses_per_tag,
        target_rate,
        min_threshold,
        radio_time,
        gating,
        flaws);
}

template class encoder<float>;
template class encoder<gr_complex>;

} // namespace gr::ifc
