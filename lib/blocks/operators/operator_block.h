// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/pulse_consumer.h"

#include <gnuradio/ifc/kernel/operators.h>
#include <gnuradio/ifc/kernel/processor.h>
#include <gnuradio/ifc/pulse_operator.h>

#include <memory>
#include <mutex>

namespace gr::ifc {

//! A row of kernel::operators() as a block.
class operator_block : virtual public pulse_operator, public pulse_consumer
{
public:
    kernel::value argument(const std::string& name) const final;
    void set_argument(const std::string& name, const kernel::value& value) final;

protected:
    //! \p sample is what \p row makes of \p arguments.
    operator_block(const kernel::operator_row& row,
                   const kernel::values& arguments,
                   const kernel::operation& sample);

private:
    void obey(const std::string& key, const pmt::pmt_t& value);
    //! The operation for the ports as they are connected.
    std::unique_ptr<kernel::operation> wired(std::unique_ptr<kernel::operation> op) const;
    //! Put the arguments that have been set into force.
    void catch_up();
    void note_frequency();

    void reset_kernels(const kernel::context& where) final;
    kernel::pulse_queue& train(size_t port) final;
    double hold_back(const kernel::train_params& params) const final;
    void advance() final;
    bool crowded() const final;
    int64_t ready() const final;
    void give(int n, gr_vector_void_star& outputs) final;
    void restate(std::vector<tag_t>& tags) final;

    const kernel::operator_row& d_row;
    mutable std::mutex d_mutex; //!< for the next two
    kernel::values d_arguments;
    std::unique_ptr<kernel::operation>
        d_fresh; //!< of arguments that are not yet in force

    std::vector<size_t> d_operands; //!< for each port, the processor's input
    std::unique_ptr<kernel::processor> d_processor;
    std::vector<codec::tag_writer> d_writers;
    std::optional<double> d_radio; //!< the input's last rx_freq
    double d_frequency = 0;        //!< in force, if the row has one
    double d_told = 0;             //!< what the output's last rx_freq adds to d_radio
};

//! The block of the row \p name, as an object of its public class.
template <class Interface>
std::shared_ptr<Interface> make_operator(const std::string& name,
                                         const kernel::values& arguments)
{
    struct typed final : virtual Interface, operator_block {
        typed(const kernel::operator_row& row,
              const kernel::values& arguments,
              const kernel::operation& sample)
            : gr::block(std::string("ifc_") + row.name,
                        pulse_ports(sample.inputs()),
                        io_signature::make(1, static_cast<int>(sample.outputs()), 1)),
              operator_block(row, arguments, sample)
        {
        }
    };
    const kernel::operator_row& row = kernel::find_operator(name);
    return gnuradio::make_block_sptr<typed>(row, arguments, *row.make(arguments));
}

} // namespace gr::ifc
