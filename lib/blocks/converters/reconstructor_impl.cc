// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_consumer.h"

#include <gnuradio/ifc/joint_reconstructor.h>
#include <gnuradio/ifc/kernel/reconstructor.h>
#include <gnuradio/ifc/reconstructor.h>

#include <algorithm>
#include <stdexcept>

namespace gr::ifc {

namespace {

template <class Interface, class T>
class reconstructor_impl final : public Interface, public pulse_consumer
{
public:
    reconstructor_impl(const std::string& name, kernel::reading how, size_t converters)
        : gr::block(
              name, pulse_ports(rails * converters), io_signature::make(1, 1, sizeof(T))),
          d_how(how),
          d_converters(converters)
    {
    }

private:
    static constexpr size_t rails = std::is_same_v<T, float> ? 1 : 2;

    void reset_kernels(const kernel::context& where) override
    {
        d_rails.clear();
        for (size_t i = 0; i < rails; i++) {
            d_rails.emplace_back(d_how, where, d_converters);
        }
    }

    kernel::pulse_queue& train(size_t port) override
    {
        return d_rails[port % rails].input(port / rails);
    }

    double hold_back(const kernel::train_params& params) const override
    {
        return d_rails[0].hold_back(params);
    }

    void advance() override
    {
        for (kernel::reconstructor& rail : d_rails) {
            rail.read();
        }
    }

    bool crowded() const override
    {
        return ready() > 0 &&
               std::all_of(d_rails.begin(), d_rails.end(), [](const auto& rail) {
                   return rail.backlog() >= pulse_backlog;
               });
    }

    int64_t ready() const override
    {
        int64_t least = INT64_MAX;
        for (const kernel::reconstructor& rail : d_rails) {
            least = std::min(least, rail.ready());
        }
        return least;
    }

    void give(int n, gr_vector_void_star& outputs) override
    {
        for (size_t i = 0; i < rails; i++) {
            d_rails[i].write(static_cast<float*>(outputs[0]) + i, n, rails);
        }
    }

    const kernel::reading d_how;
    const size_t d_converters;
    std::vector<kernel::reconstructor> d_rails;
};

} // namespace

template <class T>
typename reconstructor<T>::sptr reconstructor<T>::make(const std::string& method,
                                                       std::optional<double> bandwidth)
{
    return gnuradio::make_block_sptr<reconstructor_impl<reconstructor<T>, T>>(
        std::is_same_v<T, float> ? "ifc_reconstructor_f" : "ifc_reconstructor_c",
        kernel::reading::for_reconstructor(method, bandwidth),
        1);
}

template class reconstructor<float>;
template class reconstructor<gr_complex>;

joint_reconstructor::sptr joint_reconstructor::make(int num_inputs, double bandwidth)
{
    if (num_inputs < 1) {
        throw std::invalid_argument("num_inputs must be 1 or more, not " +
                                    std::to_string(num_inputs));
    }
    return gnuradio::make_block_sptr<reconstructor_impl<joint_reconstructor, float>>(
        "ifc_joint_reconstructor",
        kernel::reading::for_reconstructor("bandlimited", bandwidth),
        num_inputs);
}

} // namespace gr::ifc
