// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_sink.h"
#include "base/stream_block.h"

#include <gnuradio/ifc/file/writer.h>
#include <gnuradio/ifc/file_sink.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <fstream>
#include <system_error>

namespace gr::ifc {

namespace {

class file_sink_impl : public file_sink, public pulse_sink
{
public:
    file_sink_impl(const std::string& path, const file::header& head)
        : gr::block("ifc_file_sink", pulse_ports(head.rails()), pulse_ports(0)),
          d_path(path),
          d_head(head),
          d_tuned(head.rails()),
          d_trial(path, std::ios::app)
    {
        if (!d_trial) {
            throw std::system_error(
                errno, std::generic_category(), "cannot write " + path);
        }
    }

    std::string fault() const override
    {
        const auto held = guard();
        return d_fault;
    }

private:
    using clock = std::chrono::steady_clock;
    //! About the most that a crash loses.
    static constexpr std::chrono::seconds flush_interval{ 1 };

    void begin() override
    {
        if (!d_fault.empty()) {
            throw std::runtime_error(d_fault);
        }
        d_rails.clear();
        for (size_t port = 0; port < d_head.rails(); port++) {
            d_rails.push_back(&train(port));
        }
    }

    void take(int64_t /*from*/, int64_t /*to*/) override
    {
        noting_faults([this] {
            if (!d_writer) {
                open_at_first_train();
            }
            note_tunings();
            if (!d_writer) {
                return;
            }
            d_writer->write(d_rails);
            if (const auto now = clock::now(); now >= d_flushed + flush_interval) {
                d_writer->flush();
                d_flushed = now;
            }
        });
    }

    void finish() override
    {
        if (!d_fault.empty()) {
            return;
        }
        noting_faults([this] {
            if (d_writer) {
                d_writer->write(d_rails);
                d_writer->finish();
            } else {
                file::writer(d_path, d_head).close();
            }
        });
    }

    template <class Work>
    void noting_faults(Work work)
    {
        try {
            work();
        } catch (const std::exception& fault) {
            d_fault = fault.what();
            throw;
        }
    }

    std::optional<double> tuning_in(const tag_t& tag) const
    {
        const bool usable = tag.key == d_freq_key && tag.value &&
                            (tag.value->is_real() || tag.value->is_integer()) &&
                            std::isfinite(pmt::to_double(tag.value));
        return usable ? std::optional(pmt::to_double(tag.value)) : std::nullopt;
    }

    void note_tunings()
    {
        for (size_t port = 0; port < d_rails.size(); port++) {
            for (const tag_t& tag : tags(port)) {
                if (const auto freq = tuning_in(tag); freq && freq != d_tuned[port]) {
                    d_tuned[port] = freq;
                    if (d_writer) {
                        d_writer->retune(
                            { port, static_cast<int64_t>(tag.offset), *freq });
                    }
                }
            }
        }
    }

    //! The header needs the rate, which only a pulse tag tells.
    void open_at_first_train()
    {
        const auto begun =
            std::find_if(d_rails.begin(), d_rails.end(), [](const auto* rail) {
                return !rail->marks.empty();
            });
        if (begun == d_rails.end()) {
            return;
        }
        d_head.samp_rate = (*begun)->marks.front().params.samp_rate;
        d_head.version = kernel::needs_version_2((*begun)->marks.front().params) ? 2 : 1;
        std::vector<std::optional<double>> first = d_tuned;
        for (size_t port = 0; port < first.size(); port++) {
            for (const tag_t& tag : tags(port)) {
                first[port] = first[port] || (d_head.center_freq && tag.offset > 0)
                                  ? first[port]
                                  : tuning_in(tag);
            }
        }
        if (first[0] && std::equal(first.begin() + 1, first.end(), first.begin())) {
            d_head.center_freq = first[0];
        }
        d_writer = std::make_unique<file::writer>(d_path, d_head);
        d_trial.close();
        for (size_t port = 0; port < d_tuned.size(); port++) {
            if (const auto freq = d_tuned[port]) {
                d_writer->retune({ port, 0, *freq });
            }
        }
    }

    const pmt::pmt_t d_freq_key = pmt::intern("rx_freq");
    std::string d_path;
    file::header d_head;
    std::vector<std::optional<double>> d_tuned;
    std::ofstream
        d_trial; //!< shows early that the path will do, and spoils nothing there
    std::unique_ptr<file::writer> d_writer;
    std::vector<kernel::pulse_queue*> d_rails;
    clock::time_point d_flushed = clock::now();
    std::string d_fault;
};

} // namespace

file_sink::sptr file_sink::make(const std::string& path,
                                int channels,
                                bool iq,
                                std::optional<double> center_freq)
{
    if (channels < 1) {
        throw std::invalid_argument("channels must be 1 or more, not " +
                                    std::to_string(channels));
    }
    file::header head;
    head.channels = channels;
    head.iq = iq;
    head.center_freq = center_freq;
    head.validate();
    return gnuradio::make_block_sptr<file_sink_impl>(path, head);
}

} // namespace gr::ifc
