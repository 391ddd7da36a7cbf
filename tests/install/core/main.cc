// SPDX-License-Identifier: GPL-3.0-or-later
// A level of 0.5 fires a pulse each 8 samples, at a threshold of 4 sample periods.
#include <gnuradio/ifc/file/writer.h> // unused, but it must compile from an install
#include <gnuradio/ifc/kernel/encoder.h>

#include <iostream>
#include <vector>

int main()
{
    namespace kernel = gr::ifc::kernel;
    const auto report = [](kernel::severity,
                           const std::string&,
                           const std::string& text) { std::cerr << text << '\n'; };
    kernel::train_params params;
    params.threshold = 4;
    kernel::encoder encoder(params.for_stream(),
                            kernel::interpolation::hold,
                            kernel::context::stream(report));
    const std::vector<double> level(100, 0.5);
    encoder.encode(level.data(), level.size());
    encoder.close();
    std::cout << "C++: the kernel fired " << encoder.train().size() << " pulses\n";
    return encoder.train().size() == 12 ? 0 : 1;
}
