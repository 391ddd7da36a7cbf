// SPDX-License-Identifier: GPL-3.0-or-later
#include "wiring.h"

#include <gnuradio/buffer_double_mapped.h>

#include <algorithm>
#include <cstring>
#include <set>
#include <typeinfo>

namespace gr::ifc::wiring {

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

void replace_buffer(const port& output, const buffer_sptr& buffer)
{
    buffer->set_transfer_type(transfer_type::HOST_TO_HOST);
    for (const port& input : readers_of(output)) {
        const buffer_reader_sptr old = input.block->detail()->input(input.number);
        // All that a reader has so far is the zeros of its history.
        input.block->detail()->set_input(
            input.number,
            buffer_add_reader(buffer,
                              old->items_available(),
                              old->link(),
                              static_cast<int>(old->sample_delay())));
    }
    output.block->detail()->set_output(output.number, buffer);
}

bool is_replaceable(const port& output)
{
    const buffer_sptr buffer = output.block->detail()->output(output.number);
    const std::vector<port> readers = readers_of(output);
    return buffer->nitems_written() == 0 &&
           output.block->output_signature()->stream_buffer_type(output.number) ==
               buffer_double_mapped::type &&
           std::all_of(readers.begin(), readers.end(), [](const port& input) {
               return input.block->input_signature()->stream_buffer_type(input.number) ==
                      buffer_double_mapped::type;
           });
}

buffer_sptr make_buffer_for(const port& output, int items)
{
    const buffer_sptr old = output.block->detail()->output(output.number);
    return buffer_double_mapped::type.make_buffer(items,
                                                  old->get_sizeof_item(),
                                                  old->get_downstream_lcm_nitems(),
                                                  old->get_max_reader_output_multiple(),
                                                  old->link(),
                                                  old->link());
}

} // namespace gr::ifc::wiring
