// SPDX-License-Identifier: GPL-3.0-or-later
#include "changes.h"
#include "cutter_buffer.h"
#include "graph/survey/carriers.h"

#include <gnuradio/constants.h>
#include <gnuradio/prefs.h>

#include <algorithm>
#include <cctype>
#include <cmath>

namespace gr::ifc {

namespace {

//! No buffer is widened beyond this.
constexpr double widest_bytes = 1 << 25;

bool is_among(const std::string& word, std::initializer_list<const char*> words)
{
    return std::count(words.begin(), words.end(), word) > 0;
}

//! A version joins these once the tests pass on it with the setting on.
bool is_tested(const std::string& version)
{
    return is_among(version, { "3.10.5.1", "3.10.12.0" });
}

std::string read_refusal()
{
    std::string value =
        gr::prefs::singleton()->get_string("ifc", "fit_flowgraph", "auto");
    std::transform(value.begin(), value.end(), value.begin(), [](unsigned char letter) {
        return static_cast<char>(std::tolower(letter));
    });
    const std::string setting = "fit_flowgraph under [ifc] in GNU Radio's config.conf";
    if (is_among(value, { "on", "true", "yes", "1" }) ||
        (value == "auto" && is_tested(gr::version()))) {
        return "";
    }
    if (value == "auto") {
        return "gr-ifc can prevent this, but was not tested with GNU Radio " +
               gr::version() + "; to let it try, set " + setting + " to on";
    }
    return "gr-ifc can prevent this if " + setting + " is auto or on; it is " + value;
}

} // namespace

changes::changes(kernel::reporter report)
    : d_report(std::move(report)), d_refusal(read_refusal())
{
}

void changes::replace_buffers(std::map<wiring::port, double> sizes,
                              const std::set<gr::block*>& cutters) const
{
    std::set<wiring::port> to_mend;
    for (gr::block* cutter : cutters) {
        const int outputs = cutter->detail()->noutputs();
        if (const std::string advice = advice_on(*cutter); advice.empty()) {
            for (int number = 0; number < outputs; number++) {
                to_mend.insert({ cutter, number });
                sizes.insert({ { cutter, number }, 0 });
            }
        } else if (outputs > 1 || cutter->name() == "skiphead") { // which need no cause
            d_report(kernel::severity::warning, cutter->alias(), advice);
        }
    }
    if (!d_refusal.empty()) {
        return;
    }
    for (const auto& [output, wanted] : sizes) {
        const buffer_sptr old = output.block->detail()->output(output.number);
        const double most = widest_bytes / static_cast<double>(old->get_sizeof_item());
        const auto size = static_cast<int>(old->bufsize());
        const int items =
            std::max(static_cast<int>(std::min(std::ceil(wanted), most)), size);
        if (!watched_buffer::can_replace(output)) {
            continue;
        }
        if (to_mend.count(output) > 0) {
            watched_buffer::install(output,
                                    std::make_shared<cutter_buffer>(output, items));
        } else if (items > size) {
            watched_buffer::install(output,
                                    std::make_shared<watched_buffer>(output, items));
        }
    }
}

void changes::declare_one_to_one(gr::block& block) const
{
    if (d_refusal.empty()) {
        block.set_relative_rate(1, 1);
        return;
    }
    d_report(kernel::severity::warning,
             block.alias(),
             block.alias() +
                 " declares a wrong ratio and puts tags on items long gone, so a radio's "
                 "overflows and new rates will be missed. Decimate in an FIR filter "
                 "instead. " +
                 d_refusal);
}

bool changes::drop_tags(const wiring::port& output, int64_t item) const
{
    if (d_refusal.empty()) {
        const buffer_sptr buffer = output.block->detail()->output(output.number);
        const gr::thread::scoped_lock guard(*buffer->mutex());
        buffer->prune_tags(item + buffer->bufsize()); // it spares a whole buffer of items
    }
    return d_refusal.empty();
}

std::string changes::advice_on(const gr::block& carrier) const
{
    if (wiring::is_stock(carrier, "delay")) {
        return carrier.alias() +
               " loses pulse tags for good once set_dly has changed it. "
               "Use ifc.delay_line and its set_delay instead";
    }
    if (!is_cutter(carrier) || (d_refusal.empty() && cutter_buffer::works())) {
        return "";
    }
    return carrier.alias() +
           " loses pulse tags or puts them on the wrong items. "
           "Put it before the encoder or after the reconstructor" +
           (cutter_buffer::works() ? ". " + d_refusal : "");
}

} // namespace gr::ifc
