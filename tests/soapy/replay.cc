// SPDX-License-Identifier: GPL-3.0-or-later
// The SoapySDR driver "ifc_replay": a receiver that plays a capture at its true pace.
// docs/guides/live.md lists its arguments.
#include "quirks.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <complex>
#include <cstring>
#include <fstream>
#include <iterator>
#include <limits>
#include <sstream>
#include <stdexcept>
#include <thread>

namespace {

using sample = std::complex<float>;
using std::chrono::nanoseconds;
using std::chrono::steady_clock;
//! Lengths, by the number of the sample at which they apply.
using schedule = std::map<long long, long long>;

constexpr long long never = std::numeric_limits<long long>::max();
constexpr long long bytes_per_sample = 2;

std::string
argument(const SoapySDR::Kwargs& args, const std::string& key, const std::string& absent)
{
    const auto found = args.find(key);
    return found == args.end() ? absent : found->second;
}

std::vector<sample> read_capture(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    const std::vector<char> bytes(std::istreambuf_iterator<char>(file), {});
    const bool cu8 = path.size() > 4 && path.substr(path.size() - 4) == ".cu8";
    std::vector<sample> samples(bytes.size() / (cu8 ? 2 : sizeof(sample)));
    if (samples.empty()) {
        throw std::runtime_error("no samples in file=" + path);
    }
    auto* rails = reinterpret_cast<float*>(samples.data());
    if (cu8) {
        for (size_t i = 0; i < 2 * samples.size(); i++) {
            rails[i] = (static_cast<unsigned char>(bytes[i]) - 127.5F) / 127.5F;
        }
    } else {
        std::memcpy(rails, bytes.data(), samples.size() * sizeof(sample));
    }
    return samples;
}

//! Reads "AT:LENGTH/AT:LENGTH/...".
schedule read_schedule(const std::string& text)
{
    schedule events;
    std::istringstream entries(text);
    for (std::string entry; std::getline(entries, entry, '/');) {
        const size_t colon = entry.find(':');
        if (colon == std::string::npos) {
            throw std::invalid_argument("'" + entry + "' is not AT:LENGTH");
        }
        events[std::stoll(entry)] = std::stoll(entry.substr(colon + 1));
    }
    return events;
}

long long first_of(const schedule& events)
{
    return events.empty() ? never : events.begin()->first;
}

SoapySDR::ArgInfoList offer(bool offered, const char* key, SoapySDR::ArgInfo::Type type)
{
    SoapySDR::ArgInfo info;
    info.key = key;
    info.type = type;
    return SoapySDR::ArgInfoList(offered ? 1 : 0, info);
}

class replay final : public SoapySDR::Device
{
public:
    explicit replay(const SoapySDR::Kwargs& args)
        : d_capture(read_capture(argument(args, "file", ""))),
          d_like(ifc_replay::quirks_of(argument(args, "like", ""))),
          d_has_clock(argument(args, "clock", "true") == "true"),
          d_epoch(std::stoll(argument(args, "epoch", "0"))),
          d_end(std::stoll(argument(args, "samples", std::to_string(never)))),
          d_buffer(std::stoll(argument(args, "buffer", std::to_string(never)))),
          d_overflows(read_schedule(argument(args, "overflows", ""))),
          d_timeouts(read_schedule(argument(args, "timeouts", "")))
    {
    }

    std::string getDriverKey() const override { return "ifc_replay"; }
    std::string getHardwareKey() const override { return "replay"; }
    size_t getNumChannels(int direction) const override
    {
        return direction == SOAPY_SDR_RX ? 1 : 0;
    }

    // The tuner remembers its settings, which have no effect on the samples.
    std::vector<std::string> listGains(int, size_t) const override { return { "TUNER" }; }
    SoapySDR::Range getGainRange(int, size_t, const std::string&) const override
    {
        return { 0, 50 };
    }
    void setGain(int, size_t, const std::string&, double gain) override { d_gain = gain; }
    double getGain(int, size_t, const std::string&) const override { return d_gain; }
    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t, bool automatic) override { d_agc = automatic; }
    bool getGainMode(int, size_t) const override { return d_agc; }

    std::vector<std::string> listFrequencies(int, size_t) const override
    {
        return { "RF" };
    }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string&) const override
    {
        return { d_like.frequencies };
    }
    void setFrequency(int,
                      size_t,
                      const std::string&,
                      double frequency,
                      const SoapySDR::Kwargs&) override
    {
        const SoapySDR::Range& range = d_like.frequencies;
        if (d_like.rtl_tuner && d_direct == "0" && frequency > range.maximum()) {
            throw std::runtime_error("setFrequency failed");
        }
        d_frequency = d_like.rtl_tuner
                          ? frequency
                          : std::clamp(frequency, range.minimum(), range.maximum());
    }
    double getFrequency(int, size_t, const std::string&) const override
    {
        return d_frequency;
    }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override
    {
        return d_like.rates;
    }
    //! Takes effect when the stream next starts.
    void setSampleRate(int, size_t, double rate) override { d_next_rate = rate; }
    double getSampleRate(int, size_t) const override
    {
        return d_active ? d_rate : d_next_rate;
    }

    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        return offer(d_like.rtl_tuner, "direct_samp", SoapySDR::ArgInfo::STRING);
    }
    void writeSetting(const std::string&, const std::string& value) override
    {
        d_direct = value;
    }

    bool hasHardwareTime(const std::string&) const override { return d_has_clock; }
    long long getHardwareTime(const std::string&) const override
    {
        if (!d_active) {
            return d_epoch;
        }
        const long long taken = SoapySDR::timeNsToTicks(elapsed(), d_rate);
        return d_like.rtl_buffers ? time_of(taken - taken % d_packet)
                                  : d_epoch + elapsed();
    }

    std::vector<std::string> getStreamFormats(int, size_t) const override
    {
        return { SOAPY_SDR_CF32 };
    }
    //! gr-soapy refuses a stream argument that is not listed here.
    SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override
    {
        return offer(d_like.takes_bufflen, "bufflen", SoapySDR::ArgInfo::INT);
    }
    SoapySDR::Stream* setupStream(int,
                                  const std::string& format,
                                  const std::vector<size_t>&,
                                  const SoapySDR::Kwargs& args) override
    {
        if (format != SOAPY_SDR_CF32) {
            throw std::invalid_argument("ifc_replay streams CF32, not " + format);
        }
        const long long asked = std::stoll(argument(args, "bufflen", "0"));
        d_packet = asked >= bytes_per_sample
                       ? std::min(asked / bytes_per_sample, d_like.longest_packet)
                       : d_like.packet;
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }
    size_t getStreamMTU(SoapySDR::Stream*) const override { return d_packet; }

    int activateStream(SoapySDR::Stream*, int, long long, size_t) override
    {
        d_rate = d_next_rate.load();
        d_next = 0;
        d_started = steady_clock::now();
        d_active = true;
        return 0;
    }
    int deactivateStream(SoapySDR::Stream*, int, long long) override
    {
        if (d_active.exchange(false) && d_like.rtl_buffers) {
            d_epoch = time_of(in_whole_buffers(d_next)); // that clock is never set back
        }
        return 0;
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   size_t room,
                   int& flags,
                   long long& time_ns,
                   long timeout_us) override
    {
        const auto deadline = steady_clock::now() + std::chrono::microseconds(timeout_us);
        while (const long long lost = d_next < d_end ? take_overflow() : 0) {
            d_next += in_whole_buffers(lost);
            if (d_like.reports_overflows) {
                return SOAPY_SDR_OVERFLOW;
            }
        }
        if (d_next >= d_end || take_timeout()) {
            std::this_thread::sleep_until(deadline);
            return SOAPY_SDR_TIMEOUT;
        }

        const long long stop = std::min({ d_next + static_cast<long long>(room),
                                          (d_next / d_packet + 1) * d_packet,
                                          in_whole_buffers(first_of(d_overflows)),
                                          first_of(d_timeouts),
                                          d_end });
        const auto due =
            d_started +
            nanoseconds(SoapySDR::ticksToTimeNs(in_whole_buffers(stop), d_rate));
        std::this_thread::sleep_until(std::min(due, deadline));
        if (due > deadline) {
            return SOAPY_SDR_TIMEOUT;
        }
        flags = d_has_clock ? SOAPY_SDR_HAS_TIME : 0;
        time_ns = time_of(d_next);
        const auto count = static_cast<int>(stop - d_next);
        std::generate_n(static_cast<sample*>(buffers[0]), count, [this] {
            return d_capture[d_next++ % d_capture.size()];
        });
        return count;
    }

private:
    long long elapsed() const
    {
        return nanoseconds(steady_clock::now() - d_started).count();
    }

    //! Rounds up, for a driver that deals only in whole packets.
    long long in_whole_buffers(long long samples) const
    {
        const bool rounds = d_like.rtl_buffers && samples != never;
        return rounds ? (samples + d_packet - 1) / d_packet * d_packet : samples;
    }

    //! SoapyRTLSDR 0.3.3 counts the bytes before a packet, and the samples within it.
    long long time_of(long long number) const
    {
        const long long within = number % d_packet;
        const long long ticks =
            d_like.rtl_buffers ? bytes_per_sample * (number - within) + within : number;
        return d_epoch + SoapySDR::ticksToTimeNs(ticks, d_rate);
    }

    bool take_timeout()
    {
        if (first_of(d_timeouts) > d_next) {
            return false;
        }
        if (--d_timeouts.begin()->second <= 0) {
            d_timeouts.erase(d_timeouts.begin());
        }
        return true;
    }

    //! The samples to drop: those on the schedule, or all that wait in a full buffer.
    long long take_overflow()
    {
        if (in_whole_buffers(d_next) != d_next) {
            return 0;
        }
        if (first_of(d_overflows) <= d_next) {
            return std::max(d_overflows.extract(d_overflows.begin()).mapped(), 1LL);
        }
        const long long waiting = SoapySDR::timeNsToTicks(elapsed(), d_rate) - d_next;
        return waiting > d_buffer ? waiting : 0;
    }

    const std::vector<sample> d_capture;
    const ifc_replay::quirks d_like;
    const bool d_has_clock;
    long long d_epoch;
    const long long d_end;
    const long long d_buffer;
    schedule d_overflows;
    schedule d_timeouts;

    std::atomic<double> d_gain = 0;
    std::atomic<bool> d_agc = false;
    std::atomic<double> d_frequency = 100e6;
    std::atomic<double> d_next_rate = 250e3;
    std::atomic<double> d_rate = 250e3;
    std::atomic<bool> d_active = false;
    std::string d_direct = "0";
    long long d_packet = d_like.packet;
    steady_clock::time_point d_started;
    //! The number of the next sample, counting the lost ones.
    long long d_next = 0;
};

//! Answers only to its name, so that it never stands in for a radio.
SoapySDR::KwargsList find_replay(const SoapySDR::Kwargs& args)
{
    return argument(args, "driver", "") == "ifc_replay" ? SoapySDR::KwargsList{ args }
                                                        : SoapySDR::KwargsList{};
}

SoapySDR::Device* make_replay(const SoapySDR::Kwargs& args) { return new replay(args); }

const SoapySDR::Registry
    registration("ifc_replay", find_replay, make_replay, SOAPY_SDR_ABI_VERSION);

} // namespace
