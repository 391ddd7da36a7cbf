// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_consumer.h"

#include <gnuradio/ifc/kernel/reconstructor.h>
#include <gnuradio/ifc/reconstructor.h>

#include <algorithm>

namespace gr::ifc {

namespace {

template <class T>
class reconstructor_impl final : public reconstructor<T>, public pulse_consumer
{
public:
    explicit reconstructor_impl(kernel::reading how)
        : gr::block(rails == 1 ? "ifc_reconstructor_f" : "ifc_reconstructor_c",
                    pulse_ports(rails),
                    io_signature::make(1, 1, sizeof(T))),
          d_how(how)
    {
    }

private:
    static constexpr size_t rails = std::is_same_v<T, float> ? 1 : 2;

    void reset_kernels(const kernel::context& where) override
    {
        d_rails.clear();
        for (size_t i = 0; i < rails; i++) {
            d_rails.emplace_back(d_how, where);
        }
    }

    kernel::pulse_queue& train(size_t port) override { return d_rails[port].input(); }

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
    std::vector<kernel::reconstructor> d_rails;
};

} // namespace

template <class T>
typename reconstructor<T>::sptr reconstructor<T>::make(const std::string& method,
                                                       std::optional<double> bandwidth)
{
    return gnuradio::make_block_sptr<reconstructor_impl<T>>(
        kernel::reading::for_reconstructor(method, bandwidth));
}

template class reconstructor<float>;
template class reconstructor<gr_complex>;

} // namespace gr::ifc
