// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_sink.h"
#include "base/stream_block.h"
#include "tuning_follower.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/ifc/file/writer.h>
#include <gnuradio/ifc/file_sink.h>

#include <algorithm>
#include <chrono>
#include <set>

namespace gr::ifc {

namespace {

//! Whether a block upstream of \p sink plays what was received at some other time.
bool is_behind_a_player(const gr::block& sink)
{
    static const std::set<std::string> players = { "ifc_file_source",
                                                   "train_source",
                                                   "file_source",
                                                   "file_meta_source",
                                                   "wavfile_source" };
    std::set<const gr::block*> seen;
    for (std::vector<const gr::block*> open = { &sink }; !open.empty();) {
        const gr::block* block = open.back();
        open.pop_back();
        if (players.count(block->name()) > 0) {
            return true;
        }
        const block_detail_sptr ports = block->detail();
        for (int port = 0; ports && port < ports->ninputs(); port++) {
            const gr::block* before = ports->input(port)->buffer()->link().get();
            if (seen.insert(before).second) {
                open.push_back(before);
            }
        }
    }
    return false;
}

class file_sink_impl : public file_sink, public pulse_sink
{
public:
    file_sink_impl(const std::string& path, const file::header& head)
        : gr::block("ifc_file_sink", pulse_ports(head.rails()), pulse_ports(0)),
          d_path(path),
          d_head(head),
          d_tuners(head.rails(), tuning_follower(head.center_freq)),
          d_claim(std::make_unique<file::claim>(path))
    {
        // That showed early that the path will do. Closing a pipe would end its reader.
        if (d_claim->is_file()) {
            d_claim.reset();
        }
    }

    std::string fault() const override
    {
        const auto held = guard();
        return d_fault;
    }

private:
    using clock = std::chrono::steady_clock;
    using calendar = std::chrono::system_clock;
    //! About the most that a crash loses.
    static constexpr std::chrono::seconds flush_interval{ 1 };

    void begin() override
    {
        if (!d_fault.empty()) {
            throw std::runtime_error(d_fault);
        }
        noting_faults([this] {
            if (d_writer && !d_writer->wake()) {
                d_writer.reset();
            }
            if (!d_writer && !d_claim) {
                d_claim = std::make_unique<file::claim>(d_path);
            }
        });
        d_began = calendar::now();
        d_rails.clear();
        for (size_t port = 0; port < d_head.rails(); port++) {
            d_rails.push_back(&train(port));
        }
    }

    void take(int64_t /*from*/, int64_t to) override
    {
        noting_faults([this, to] {
            if (!d_writer) {
                open_at_first_train(to);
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
                file::writer(*d_claim, d_head).close();
                d_claim.reset();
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
            d_writer.reset();
            d_claim.reset();
            throw;
        }
    }

    void note_tunings()
    {
        for (size_t port = 0; port < d_rails.size(); port++) {
            for (const tag_t& tag : tags(port)) {
                const auto freq = d_tuners[port].read(tag, d_head.samp_rate, reporter());
                if (freq && d_writer) {
                    d_writer->retune({ port, static_cast<int64_t>(tag.offset), *freq });
                }
            }
        }
    }

    //! The one in force or, failing that, the first among the present tags.
    std::optional<double> first_center_freq(size_t port) const
    {
        tuning_follower ahead = d_tuners[port];
        for (auto tag = tags(port).begin();
             !ahead.center_freq() && tag != tags(port).end();
             ++tag) {
            ahead.read(*tag, d_head.samp_rate, reporter());
        }
        return ahead.center_freq();
    }

    //! The host's time at item 0, given that \p items have come by now.
    kernel::wall_time host_time(int64_t items) const
    {
        using seconds = std::chrono::duration<double>;
        const auto now = calendar::now();
        const seconds lasted(static_cast<double>(items) / d_head.samp_rate);
        const auto first =
            (now - std::min<seconds>(lasted, now - d_began)).time_since_epoch();
        const auto whole = std::chrono::floor<std::chrono::seconds>(first);
        return { static_cast<uint64_t>(whole.count()), seconds(first - whole).count() };
    }

    //! The header needs the rate, which only a pulse tag tells.
    void open_at_first_train(int64_t items)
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
        std::vector<std::optional<double>> first;
        bool from_a_radio = false;
        for (size_t port = 0; port < d_rails.size(); port++) {
            first.push_back(first_center_freq(port));
            from_a_radio =
                from_a_radio || first.back() || !d_rails[port]->anchors.empty();
        }
        file::header head = d_head;
        if (std::equal(first.begin() + 1, first.end(), first.begin())) {
            head.center_freq = first[0];
        }
        if (from_a_radio && !is_behind_a_player(*this)) {
            head.host_time = host_time(items);
        }
        d_writer = std::make_unique<file::writer>(*d_claim, head);
        d_claim.reset();
        for (size_t port = 0; port < d_tuners.size(); port++) {
            if (const auto freq = d_tuners[port].center_freq();
                freq && freq != head.center_freq) {
                d_writer->retune({ port, 0, *freq });
            }
        }
    }

    std::string d_path;
    file::header d_head;
    std::vector<tuning_follower> d_tuners;
    std::unique_ptr<file::claim> d_claim; //!< from the start of a run until d_writer
    std::unique_ptr<file::writer> d_writer;
    std::vector<kernel::pulse_queue*> d_rails;
    clock::time_point d_flushed = clock::now();
    calendar::time_point d_began;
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
