// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/radio_tags.h"
#include "operator_block.h"

#include <gnuradio/ifc/channel_filter.h>
#include <gnuradio/ifc/kernel/filters.h>

namespace gr::ifc {

namespace {

class channel_filter_impl final : public channel_filter, public operator_block
{
public:
    channel_filter_impl(const std::vector<double>& taps,
                        const std::shared_ptr<kernel::setting>& frequency,
                        int decimation,
                        const std::string& method,
                        std::optional<double> threshold)
        : gr::block("ifc_channel_filter", pulse_ports(2), pulse_ports(2)),
          operator_block(
              [=] { return kernel::make_channel_filter(taps, frequency, decimation); },
              method,
              threshold),
          d_frequency(frequency)
    {
    }

    double frequency() const override { return d_frequency->get(); }
    void set_frequency(double frequency) override { d_frequency->set(frequency); }

private:
    void reset_kernels(const kernel::context& where) override
    {
        operator_block::reset_kernels(where);
        d_radio.reset();
    }

    //! The output's centre is the channel, and rx_freq says so whenever either moves.
    void restate(std::vector<tag_t>& tags) override
    {
        const double offset = frequency();
        for (tag_t& tag : tags) {
            if (const radio_tags told = radio_tags::of(tag); told.freq) {
                d_radio = told.freq;
                d_offset = offset;
                tag.value = pmt::from_double(*told.freq + offset);
            }
        }
        if (d_radio && d_offset != offset) {
            d_offset = offset;
            tags.push_back(codec::make_tag(given() - 1,
                                           pmt::intern("rx_freq"),
                                           pmt::from_double(*d_radio + offset)));
        }
    }

    const std::shared_ptr<kernel::setting> d_frequency;
    std::optional<double> d_radio; //!< the input's last rx_freq
    double d_offset = 0;           //!< what the output's last one adds to it
};

} // namespace

channel_filter::sptr channel_filter::make(const std::vector<double>& taps,
                                          double frequency,
                                          int decimation,
                                          const std::string& method,
                                          std::optional<double> threshold)
{
    return gnuradio::make_block_sptr<channel_filter_impl>(
        taps,
        std::make_shared<kernel::setting>("frequency", frequency),
        decimation,
        method,
        threshold);
}

} // namespace gr::ifc
