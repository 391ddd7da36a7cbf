// SPDX-License-Identifier: GPL-3.0-or-later
// .ifc files as the parts that streams.cc takes and gives.
#include "file_errors.h"
#include "parameters.h"
#include "parts.h"

#include <gnuradio/ifc/file/reader.h>
#include <gnuradio/ifc/file/writer.h>
#include <gnuradio/ifc/kernel/context.h>

namespace gr::ifc::bindings {

namespace {

using namespace py::literals;

//! A queue for each rail of a file.
struct rail_queues {
    explicit rail_queues(size_t count) : queues(count)
    {
        for (kernel::pulse_queue& queue : queues) {
            pointers.push_back(&queue);
        }
    }

    //! Keep the times small, and so exact, once all before the item \p now is gone.
    void rebase(double now)
    {
        const double items = kernel::context::stream({}).rebase(
            now - static_cast<double>(queues[0].origin));
        for (size_t i = 0; items > 0 && i < queues.size(); i++) {
            queues[i].shift(items);
        }
    }

    double horizon() const
    {
        double least = kernel::infinity;
        for (const kernel::pulse_queue& queue : queues) {
            least = std::min(least, static_cast<double>(queue.origin) + queue.horizon);
        }
        return least;
    }

    std::vector<kernel::pulse_queue> queues;
    std::vector<kernel::pulse_queue*> pointers;
};

class part_reader
{
public:
    part_reader(const std::string& path, double samp_rate, double start)
        : d_file(path, samp_rate), d_rails(d_file.head().rails())
    {
        if (start > 0) {
            d_file.seek(start);
        }
    }

    py::list read(std::optional<double> until)
    {
        if (!until) {
            d_more = d_more && d_file.read(d_rails.pointers);
        }
        while (until && d_more && d_rails.horizon() < *until) {
            d_more = d_file.read(d_rails.pointers);
        }
        py::list parts;
        for (kernel::pulse_queue& queue : d_rails.queues) {
            parts.append(take_part(queue, until.value_or(kernel::infinity)));
        }
        d_rails.rebase(std::min(d_rails.horizon(), until.value_or(kernel::infinity)));
        return parts;
    }

private:
    file::reader d_file;
    rail_queues d_rails;
    bool d_more = true;
};

class part_writer
{
public:
    part_writer(const std::string& path, const file::header& head)
        : d_file(path, head), d_rails(head.rails())
    {
    }

    void write(const std::vector<const kernel::pulse_queue*>& parts)
    {
        append_parts(
            parts, d_rails.queues.size(), [&](size_t rail) -> auto& {
                return d_rails.queues[rail];
            });
        d_file.write(d_rails.pointers);
        d_rails.rebase(d_rails.horizon());
    }

    void flush() { d_file.flush(); }
    void close() { d_file.close(); }

private:
    file::writer d_file;
    rail_queues d_rails;
};

//! Whole seconds and a fraction, or None.
using reading = std::optional<std::pair<uint64_t, double>>;

reading as_reading(const std::optional<kernel::wall_time>& time)
{
    return time ? reading({ time->seconds, time->fraction }) : std::nullopt;
}

void bind_summary(py::module_& m)
{
    using file::rail_summary;
    using file::summary;
    py::class_<rail_summary>(m, "RailSummary", "What one train of a file holds.")
        .def_readonly("pulses", &rail_summary::pulses)
        .def_readonly("negative", &rail_summary::negative)
        .def_property_readonly("params",
                               [](const rail_summary& rail) { return rail.params; })
        .def_readonly("changes", &rail_summary::changes)
        .def_readonly("gaps", &rail_summary::gaps)
        .def_readonly("saturations", &rail_summary::saturations)
        .def_readonly("center_freq", &rail_summary::center_freq)
        .def_readonly("retunes", &rail_summary::retunes)
        .def_property_readonly(
            "pauses",
            [](const rail_summary& rail) {
                py::list rows;
                for (const file::pause_summary& p : rail.pauses) {
                    rows.append(
                        py::make_tuple(p.first, p.end, p.start, p.stop, p.noise_floor));
                }
                return rows;
            })
        .def_property_readonly("start_time", [](const rail_summary& rail) {
            return as_reading(rail.start_time);
        });

    py::class_<summary>(m, "Summary", "What a file holds.")
        .def_readonly("items", &summary::items)
        .def_readonly("duration", &summary::duration)
        .def_readonly("size", &summary::bytes)
        .def_readonly("rails", &summary::rails)
        .def_property_readonly(
            "missing", [](const summary& s) { return file_system_text(s.missing); })
        .def_property_readonly("channels",
                               [](const summary& s) { return s.head.channels; })
        .def_property_readonly("datatype",
                               [](const summary& s) { return s.head.datatype; })
        .def_property_readonly(
            "host_time", [](const summary& s) { return as_reading(s.head.host_time); })
        .def_property_readonly("origin", [](const summary& s) { return s.head.origin; })
        .def_property_readonly("iq", [](const summary& s) { return s.head.iq; })
        .def_property_readonly("samp_rate",
                               [](const summary& s) { return s.head.samp_rate; })
        .def_property_readonly("center_freq",
                               [](const summary& s) { return s.head.center_freq; })
        .def_property_readonly("starts", [](const summary& s) {
            std::vector<double> starts;
            starts.reserve(s.head.arrays.size());
            for (const file::array_info& array : s.head.arrays) {
                starts.push_back(array.start);
            }
            return starts;
        });

    m.def("summarize",
          &file::summarize,
          "path"_a,
          "samp_rate"_a,
          "Check a whole file. samp_rate is for saved arrays; 0 for their own.");
    m.def("skim",
          &file::skim,
          "path"_a,
          "samp_rate"_a,
          "stop"_a,
          "The same without reading the pulses, up to the chunk that passes stop.");
}

const submodule stream_files_module("stream_files", [](py::module_& m) {
    bind_summary(m);

    py::class_<part_reader>(m, "Reader", "Reads a file a part at a time.")
        .def(py::init<const std::string&, double, double>(),
             "path"_a,
             "samp_rate"_a,
             "start"_a)
        .def("read",
             &part_reader::read,
             "until"_a,
             "A part of each rail: up to this item, or else the next chunk.");

    py::class_<part_writer>(m, "Writer", "Writes a file a part at a time.")
        .def(py::init([](const std::string& path,
                         size_t channels,
                         bool iq,
                         double samp_rate,
                         std::optional<double> center_freq,
                         const std::string& datatype,
                         const reading& host_time) {
                 file::header head;
                 head.channels = channels;
                 head.iq = iq;
                 head.samp_rate = samp_rate;
                 head.center_freq = center_freq;
                 head.datatype = datatype;
                 if (host_time) {
                     head.host_time = { host_time->first, host_time->second };
                 }
                 return std::make_unique<part_writer>(path, head);
             }),
             "path"_a,
             "channels"_a,
             "iq"_a,
             "samp_rate"_a,
             "center_freq"_a,
             "datatype"_a,
             "host_time"_a = py::none())
        .def("write", &part_writer::write, "parts"_a, "Take the next part of each rail.")
        .def("flush", &part_writer::flush, "Write out what has been taken.")
        .def("close", &part_writer::close, "Make the file whole.");
});

} // namespace
} // namespace gr::ifc::bindings
