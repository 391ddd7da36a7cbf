// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio_tags.h"

#include <gnuradio/ifc/codec/batch.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::ifc {

namespace {

const pmt::pmt_t& rx_time_key()
{
    static const pmt::pmt_t key = pmt::intern("rx_time");
    return key;
}

const pmt::pmt_t& rx_rate_key()
{
    static const pmt::pmt_t key = pmt::intern("rx_rate");
    return key;
}

} // namespace

void radio_tags::correct(tag_t& tag) const
{
    if (tag.key == rx_time_key() && time) {
        tag.value = codec::to_pmt(*time);
    } else if (tag.key == rx_rate_key() && rate) {
        tag.value = pmt::from_double(*rate);
    }
}

radio_tags radio_tags::of(const tag_t& tag)
{
    radio_tags told;
    told.read(tag, [](auto&&...) {});
    return told;
}

void radio_tags::read(const tag_t& tag, const kernel::reporter& report)
{
    static const pmt::pmt_t freq_key = pmt::intern("rx_freq");
    try {
        if (tag.key == rx_time_key()) {
            const kernel::wall_time reading = codec::wall_time_from_pmt(tag.value);
            // gr-soapy sends -1 ns if the device has a clock but stamps no samples.
            if (static_cast<int64_t>(reading.seconds) < 0) {
                throw std::invalid_argument("it is negative, which means that the "
                                            "driver gives its samples no times");
            }
            time = reading;
        } else if (tag.key == rx_rate_key()) {
            rate =
                kernel::require_positive("rx_rate", real_from_pmt("rx_rate", tag.value));
        } else if (tag.key == codec::gap_key()) {
            gap = true;
        } else if (tag.key == freq_key && tag.value && tag.value->is_real()) {
            freq = pmt::to_double(tag.value);
        }
    } catch (const std::invalid_argument& fault) {
        report_ignored(report, pmt::symbol_to_string(tag.key), tag.offset, fault.what());
    }
}

void report_ignored(const kernel::reporter& report,
                    const std::string& key,
                    uint64_t item,
                    const std::string& why)
{
    report(kernel::severity::error,
           "malformed " + key,
           "ignoring the " + key + " tag at item " + std::to_string(item) +
               ", and others like it: " + why);
}

bool is_another_sample(double offset, double samp_rate)
{
    return std::abs(offset) > std::max(0.5 / samp_rate, 1.5e-9);
}

double real_from_pmt(const std::string& name, const pmt::pmt_t& value)
{
    if (value && value->is_uint64()) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    if (!value || !(value->is_real() || value->is_integer())) {
        throw std::invalid_argument(name + " must be a real number");
    }
    return pmt::to_double(value);
}

} // namespace gr::ifc
