// SPDX-License-Identifier: GPL-3.0-or-later
// A constant goes to pulses and back, and must come out the same.
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/ifc/encoder.h>
#include <gnuradio/ifc/reconstructor.h>
#include <gnuradio/top_block.h>

#include <cmath>
#include <iostream>
#include <vector>

int main()
{
    const auto graph = gr::make_top_block("program");
    const auto source = gr::blocks::vector_source_f::make(std::vector<float>(1000, 0.5F));
    const auto encoder = gr::ifc::encoder_f::make(1000, 0.001);
    const auto reconstructor = gr::ifc::reconstructor_f::make();
    const auto sink = gr::blocks::vector_sink_f::make();
    graph->connect(source, 0, encoder, 0);
    graph->connect(encoder, 0, reconstructor, 0);
    graph->connect(reconstructor, 0, sink, 0);
    graph->run();
    const float middle = sink->data().at(500);
    std::cout << "C++: 0.5 came back as " << middle << '\n';
    return std::abs(middle - 0.5F) < 1e-4F ? 0 : 1;
}
