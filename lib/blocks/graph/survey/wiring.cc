// SPDX-License-Identifier: GPL-3.0-or-later
#include "wiring.h"

#include <algorithm>
#include <cstring>
#include <set>
#include <typeinfo>

namespace gr::ifc::wiring {

namespace {

//! The most items that \p block forecasts it can write from \p items of its one input.
int most_written(gr::block& block, int items)
{
    gr_vector_int needed(1);
    int most = 0;
    for (int step = 1 << 30; step > 0; step /= 2) {
        block.forecast(most + step, needed);
        most += needed[0] <= items ? step : 0;
    }
    return most;
}

} // namespace

bool is_python(const gr::block& block)
{
    return std::strstr(typeid(block).name(), "block_gateway") != nullptr;
}

bool is_stock(const gr::block& block, const std::string& name)
{
    return block.name() == name && !is_python(block);
}

port writer_of(const port& input)
{
    const buffer_sptr buffer = input.block->detail()->input(input.number)->buffer();
    port output{ buffer->link().get(), 0 };
    while (output.block->detail()->output(output.number) != buffer) {
        output.number++;
    }
    return output;
}

std::vector<port> readers_of(const port& output)
{
    const buffer_sptr buffer = output.block->detail()->output(output.number);
    std::vector<port> inputs;
    for (size_t i = 0; i < buffer->nreaders(); i++) {
        gr::block* reader = buffer->reader(i)->link().get();
        for (int number = 0; number < reader->detail()->ninputs(); number++) {
            if (reader->detail()->input(number).get() == buffer->reader(i)) {
                inputs.push_back({ reader, number });
            }
        }
    }
    return inputs;
}

std::vector<gr::block*> connected_to(gr::block& first)
{
    std::vector<gr::block*> found{ &first };
    std::set<gr::block*> known{ &first };
    const auto note = [&](const port& other) {
        if (known.insert(other.block).second) {
            found.push_back(other.block);
        }
    };
    for (size_t done = 0; done < found.size();) {
        gr::block* next = found[done++];
        for (int number = 0; number < next->detail()->ninputs(); number++) {
            note(writer_of({ next, number }));
        }
        for (int number = 0; number < next->detail()->noutputs(); number++) {
            const std::vector<port> readers = readers_of({ next, number });
            std::for_each(readers.begin(), readers.end(), note);
        }
    }
    return found;
}

double ratio_of(gr::block& block)
{
    // GNU Radio 3.10.12's repeat declares no ratio, and may be part way through an item.
    if (is_stock(block, "repeat") && !block.fixed_rate()) {
        return std::max(most_written(block, 2) - most_written(block, 1), 1);
    }
    if (!block.fixed_rate() || is_python(block) || block.detail()->source_p()) {
        return block.relative_rate();
    }
    // The polyphase decimator declares the ratio of all its inputs together.
    const int written = block.output_multiple();
    const int read = block.fixed_rate_noutput_to_ninput(written) -
                     block.fixed_rate_noutput_to_ninput(0);
    return read > 0 ? static_cast<double>(written) / read : block.relative_rate();
}

double read_at_once(gr::block& block)
{
    return block.history() - 1 + block.output_multiple() / ratio_of(block);
}

int64_t items_read(const port& input)
{
    const buffer_reader_sptr reader = input.block->detail()->input(input.number);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return static_cast<int64_t>(reader->nitems_read());
}

int64_t items_written(const port& output)
{
    const buffer_sptr buffer = output.block->detail()->output(output.number);
    const gr::thread::scoped_lock guard(*buffer->mutex());
    return static_cast<int64_t>(buffer->nitems_written());
}

int items_waiting(const port& input)
{
    const buffer_reader_sptr reader = input.block->detail()->input(input.number);
    const gr::thread::scoped_lock guard(*reader->mutex());
    return reader->items_available();
}

bool is_full(const port& input)
{
    gr::block& writer = *writer_of(input).block;
    const int size =
        input.block->detail()->input(input.number)->max_possible_items_available();
    return size - items_waiting(input) <
           std::max(writer.output_multiple(), writer.min_noutput_items());
}

} // namespace gr::ifc::wiring
