// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_source.h"
#include "base/stream_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/ifc/file/reader.h>
#include <gnuradio/ifc/file_source.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

namespace gr::ifc {

namespace {

class file_source_impl : public file_source, public pulse_source
{
public:
    file_source_impl(std::unique_ptr<file::reader> reader,
                     bool repeat,
                     double start,
                     const codec::stream_hints& hints)
        : gr::block("ifc_file_source",
                    pulse_ports(0),
                    io_signature::make(
                        1, static_cast<int>(reader->head().rails()), sizeof(int8_t))),
          d_reader(std::move(reader)),
          d_repeat(repeat),
          d_start(start),
          d_hints(hints)
    {
    }

    double samp_rate() const override { return d_reader->samp_rate(); }

    std::string fault() const override
    {
        const std::lock_guard held(d_mutex);
        return d_fault;
    }

    bool stop() override
    {
        d_reader->rest();
        return pulse_source::stop();
    }

private:
    passage passage_for(const kernel::train_params& /*input*/) const override
    {
        return { kernel::with_max_interval({ samp_rate() }, std::nullopt) };
    }

    void begin() override
    {
        set_hints(d_hints);
        d_ports = detail()->noutputs();
        d_unconnected =
            std::vector<kernel::pulse_queue>(d_reader->head().rails() - d_ports);
        d_rails.clear();
        for (size_t port = 0; port < d_ports; port++) {
            d_rails.push_back(&train(port));
        }
        for (kernel::pulse_queue& queue : d_unconnected) {
            d_rails.push_back(&queue);
        }
        d_rates.assign(d_ports, samp_rate());
        d_pass = 0;
        d_must_seek = std::exchange(d_used, true) || d_start > 0; // a pipe cannot seek
        set_fault({});
        d_reader->wake();
    }

    bool refill(size_t /*port*/) override
    {
        bool more = false;
        try {
            more = read_part();
        } catch (const std::exception& fault) {
            // What came before the damage is still played.
            set_fault(fault.what());
            reporter()(kernel::severity::error, "damaged", fault.what());
            for (kernel::pulse_queue* rail : d_rails) {
                rail->drop_after(rail->horizon);
                rail->closed = true;
            }
            return true;
        }
        if (!more) {
            end_pass();
        }
        return true;
    }

    bool read_part()
    {
        if (std::exchange(d_must_seek, false)) {
            d_reader->seek(d_start, d_pass);
        }
        std::vector<std::pair<size_t, size_t>> known;
        known.reserve(d_ports);
        for (size_t port = 0; port < d_ports; port++) {
            known.emplace_back(train(port).marks.size(), train(port).anchors.size());
        }
        const bool more = d_reader->read(d_rails);
        for (const file::tuning& change : d_reader->tunings()) {
            if (change.rail < d_ports) {
                tag_item(change.rail,
                         change.item,
                         pmt::intern("rx_freq"),
                         pmt::from_double(change.center_freq));
            }
        }
        for (size_t port = 0; port < d_ports; port++) {
            tag_anchors(port, known[port].second);
            tag_marks(port, known[port].first);
        }
        for (kernel::pulse_queue& queue : d_unconnected) {
            queue = {};
        }
        return more;
    }

    void tag_marks(size_t port, size_t first)
    {
        const kernel::pulse_queue& out = train(port);
        for (size_t i = first; i < out.marks.size(); i++) {
            const kernel::mark& m = out.marks[i];
            const int64_t item = out.origin + static_cast<int64_t>(std::floor(m.time));
            if (m.kind == kernel::event::gap) {
                tag_item(port, item, codec::gap_key(), pmt::PMT_T);
            }
            const double rate = m.params.samp_rate;
            const auto here = [item](const kernel::anchor& tie) {
                return tie.item == item;
            };
            if (std::exchange(d_rates[port], rate) != rate &&
                std::none_of(out.anchors.begin(), out.anchors.end(), here)) {
                tag_item(port, item, pmt::intern("rx_rate"), pmt::from_double(rate));
            }
        }
    }

    void tag_anchors(size_t port, size_t first)
    {
        std::deque<kernel::anchor>& anchors = train(port).anchors;
        if (d_pass > 0) {
            anchors.resize(first); // the radio's clock runs on, and is not set back
        }
        for (size_t i = first; i < anchors.size(); i++) {
            const kernel::anchor& tie = anchors[i];
            if (i + 1 == anchors.size() || anchors[i + 1].item != tie.item) {
                tag_item(port, tie.item, pmt::intern("rx_time"), codec::to_pmt(tie.time));
                tag_item(port,
                         tie.item,
                         pmt::intern("rx_rate"),
                         pmt::from_double(tie.samp_rate));
            }
        }
    }

    void end_pass()
    {
        if (const std::string& missing = d_reader->missing(); !missing.empty()) {
            set_fault(missing);
            reporter()(kernel::severity::warning, "cut off", missing);
        }
        const int64_t end = train().origin + static_cast<int64_t>(train().horizon);
        if (d_repeat && end > d_pass) {
            d_pass = end;
            d_must_seek = true;
            for (kernel::pulse_queue* rail : d_rails) {
                rail->closed = false;
            }
        }
    }

    void set_fault(const std::string& fault)
    {
        const std::lock_guard held(d_mutex);
        d_fault = fault;
    }

    std::unique_ptr<file::reader> d_reader;
    bool d_repeat;
    double d_start;
    codec::stream_hints d_hints;

    size_t d_ports = 0;
    std::vector<kernel::pulse_queue> d_unconnected;
    std::vector<kernel::pulse_queue*> d_rails;
    std::vector<double> d_rates;
    int64_t d_pass = 0; //!< the first item of this pass
    bool d_used = false;
    bool d_must_seek = false;

    mutable std::mutex d_mutex;
    std::string d_fault;
};

} // namespace

file_source::sptr file_source::make(const std::string& path,
                                    bool repeat,
                                    double start,
                                    double samp_rate,
                                    int pulses_per_tag)
{
    kernel::require_non_negative("start", start);
    kernel::require_non_negative("samp_rate", samp_rate);
    const codec::stream_hints hints{ pulses_per_tag, 0 };
    hints.validate();

    auto reader = std::make_unique<file::reader>(path, samp_rate);
    if (reader->samp_rate() == 0) {
        throw std::invalid_argument(
            reader->head().in_seconds()
                ? "samp_rate must be given, since " + path + " has none of its own"
                : path + " holds no train: no pulse tag reached the sink that wrote it");
    }
    if (samp_rate > 0 && samp_rate != reader->samp_rate()) {
        throw std::invalid_argument(
            path + " was recorded at " + kernel::show(reader->samp_rate()) +
            " Hz, and plays only at that rate; leave samp_rate out, or give ifc.load's "
            "train to a train_source");
    }
    return gnuradio::make_block_sptr<file_source_impl>(
        std::move(reader), repeat, start, hints);
}

} // namespace gr::ifc
