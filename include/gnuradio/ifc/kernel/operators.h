// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/values.h>

namespace gr::ifc::kernel {

//! What an argument takes. `sections` are reals, six for each row.
enum class takes {
    number,
    optional,
    whole,
    flag,
    text,
    reals,
    complexes,
    sections,
    names,
    constants
};

struct argument {
    const char* name;
    takes kind;
    const char* unit;
    std::optional<value> usual; //!< its default, if it has one
    const char* help;
    bool adjustable = false;  //!< a running block takes a new value
    const char* placed = "";  //!< its value in Companion, if that is not `usual`
    const char* allowed = ""; //!< a condition in Python, which Companion checks

    //! \throws std::invalid_argument unless \p given is of this kind.
    void check(const value& given) const;
};

//! How an operation's signals count time. The defaults are a stream's.
struct time_frame {
    double sample_period = 1; //!< in their unit; 0 if they have no samples
    //! Of a steady result, in seconds; 0 for a stream's own items. None if there are
    //! none.
    std::optional<double> grid = 0;
};

//! The stream ports on one side of an operator.
struct port_list {
    std::vector<const char*> labels; //!< "I" and "Q" mark a complex signal
    const char* count = "";          //!< in Python, if the one label stands for several
};

/*!
 * \brief All that is declared of an operator.
 *
 * scripts/generate writes its block's classes, its Companion file, its array function and
 * its page in the reference from this.
 */
struct operator_row {
    const char* name;     //!< of its block
    const char* function; //!< of its array function; none if it begins with `=`, which
                          //!< then names one that is written by hand
    const char* label;
    const char* category; //!< in Companion
    port_list inputs;
    port_list outputs;
    //! In their order, with "method" and "threshold". A flag "iq" gives it I and Q ports.
    //! A "frequency" is how far it moves the centre of the band.
    std::vector<argument> arguments;
    std::unique_ptr<operation> (*factory)(const values&, const time_frame&);
    const char* help; //!< its first line is a summary

    //! Null if there is none of this name.
    const argument* find(const std::string& name) const;
    //! \p given, with the defaults. \throws std::invalid_argument for a wrong name or
    //! kind.
    values completed(values given) const;
    //! \throws std::invalid_argument for any bad argument.
    std::unique_ptr<operation> make(const values& given,
                                    const time_frame& frame = {}) const;
};

const std::vector<operator_row>& operators();

//! \throws std::invalid_argument if no row has this name.
const operator_row& find_operator(const std::string& name);

} // namespace gr::ifc::kernel
