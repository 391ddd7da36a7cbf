// SPDX-License-Identifier: GPL-3.0-or-later
#include "stream_block.h"

#include <gnuradio/ifc/encoder.h>
#include <gnuradio/ifc/kernel/encoder.h>

#include <algorithm>
#include <stdexcept>

namespace gr::ifc {

namespace {

template <class T>
class encoder_impl final : public encoder<T>, public stream_block
{
public:
    encoder_impl(const kernel::train_params& params,
                 kernel::interpolation between,
                 int pulses_per_tag)
        : gr::block(rails == 1 ? "ifc_encoder_f" : "ifc_encoder_c",
                    io_signature::make(1, 1, sizeof(T)),
                    pulse_ports(rails)),
          d_params(params),
          d_between(between),
          d_pulses_per_tag(pulses_per_tag)
    {
    }

private:
    static constexpr size_t rails = sizeof(T) / sizeof(float);
    //! Samples between looks at the backlog.
    static constexpr int part = 1024;

    struct rail {
        kernel::encoder converter;
        codec::tag_writer writer;
    };

    void reset(const kernel::context& where) override
    {
        d_rails.clear();
        for (size_t i = 0; i < rails; i++) {
            d_rails.push_back({ { d_params, d_between, where }, codec::tag_writer() });
            d_rails[i].writer.set_hints(
                { d_pulses_per_tag, d_params.in_periods().clock + 1 });
        }
    }

    int take(size_t /*port*/,
             const void* items,
             int n,
             const std::vector<tag_t>& /*tags*/) override
    {
        const auto* samples = static_cast<const float*>(items);
        int done = 0;
        while (done < n && !crowded()) {
            const int count = std::min(n - done, part);
            for (size_t i = 0; i < rails; i++) {
                d_rails[i].converter.encode(samples + done * rails + i, count, rails);
            }
            done += count;
        }
        return done;
    }

    void close(size_t /*port*/) override
    {
        for (rail& r : d_rails) {
            r.converter.close();
        }
    }

    bool crowded() const override
    {
        return ready() > 0 &&
               std::any_of(d_rails.begin(), d_rails.end(), [](const rail& r) {
                   return r.converter.train().size() >= pulse_backlog;
               });
    }

    int64_t ready() const override
    {
        int64_t least = INT64_MAX;
        for (const rail& r : d_rails) {
            least = std::min(least, r.writer.ready(r.converter.train()));
        }
        return least;
    }

    void give(int n, gr_vector_void_star& outputs) override
    {
        for (size_t i = 0; i < rails; i++) {
            give_pulses(
                i, d_rails[i].writer, d_rails[i].converter.train(), n, outputs[i]);
        }
    }

    const kernel::train_params d_params;
    const kernel::interpolation d_between;
    const int d_pulses_per_tag;
    std::vector<rail> d_rails;
};

} // namespace

template <class T>
typename encoder<T>::sptr encoder<T>::make(double samp_rate,
                                           double threshold,
                                           double leak,
                                           double refractory,
                                           double clock,
                                           std::optional<double> max_interval,
                                           const std::string& interpolation,
                                           int pulses_per_tag)
{
    const kernel::train_params params{
        samp_rate, threshold,
        leak,      refractory,
        clock,     max_interval.value_or(kernel::default_max_interval / samp_rate)
    };
    if (pulses_per_tag < 1) {
        throw std::invalid_argument("pulses_per_tag must be 1 or more, not " +
                                    std::to_string(pulses_per_tag));
    }
    return gnuradio::make_block_sptr<encoder_impl<T>>(
        params.for_stream(), kernel::parse_interpolation(interpolation), pulses_per_tag);
}

template class encoder<float>;
template class encoder<gr_complex>;

} // namespace gr::ifc
