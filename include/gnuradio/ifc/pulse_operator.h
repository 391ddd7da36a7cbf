// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/kernel/operation.h>
#include <gnuradio/ifc/kernel/values.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::ifc {

/*!
 * \brief The block of any row of kernel::operators(), and the base of their classes.
 *
 * The outputs have the first input's parameters, and end with the shortest input. All but
 * the first may be left open. The message input "cmd" takes a (key . value) pair or a
 * dictionary, whose keys are the adjustable arguments or a formula's constants.
 */
class pulse_operator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pulse_operator>;

    //! \throws std::invalid_argument for a wrong name, or a bad argument.
    static sptr make(const std::string& name, const kernel::values& arguments = {});

    //! \throws std::invalid_argument for a wrong name.
    virtual kernel::value argument(const std::string& name) const = 0;
    /*!
     * From any thread. Constants that \p value leaves out stay as they are.
     * \throws std::invalid_argument, and changes nothing, for a bad value.
     */
    virtual void set_argument(const std::string& name, const kernel::value& value) = 0;
};

} // namespace gr::ifc
