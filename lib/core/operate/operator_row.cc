// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/operators.h>
#include <gnuradio/ifc/kernel/reading.h>

#include <algorithm>
#include <climits>

namespace gr::ifc::kernel {

std::vector<double> value::reals() const
{
    std::vector<double> parts;
    for (const std::complex<double>& number : complexes()) {
        parts.push_back(number.real());
    }
    return parts;
}

void argument::check(const value& given) const
{
    const auto require = [&](bool good, const std::string& what) {
        if (!good) {
            throw std::invalid_argument(std::string(name) + " must be " + what);
        }
    };
    switch (kind) {
    case takes::optional:
        return require(given.is<std::monostate>() || given.is<double>(),
                       "a number, or none");
    case takes::number:
    case takes::flag:
        return require(given.is<double>(), "a number");
    case takes::whole:
        require(given.is<double>(), "a whole number");
        return require(std::abs(given.number()) <= INT_MAX &&
                           given.number() == given.whole(),
                       "a whole number, not " + show(given.number()));
    case takes::text:
        return require(given.is<std::string>(), "text");
    case takes::names:
        return require(given.is<value::name_list>(), "a list of names");
    case takes::constants:
        return require(given.is<value::number_map>(), "a dictionary of numbers");
    case takes::complexes:
    case takes::reals:
    case takes::sections:
        require(given.is<complex_list>(), "a list of numbers");
        for (const std::complex<double>& number : given.complexes()) {
            require(kind == takes::complexes || number.imag() == 0,
                    "real, not complex; take I and Q one at a time");
        }
    }
}

const argument* operator_row::find(const std::string& wanted) const
{
    const auto found = std::find_if(arguments.begin(),
                                    arguments.end(),
                                    [&](const argument& a) { return wanted == a.name; });
    return found == arguments.end() ? nullptr : &*found;
}

values operator_row::completed(values given) const
{
    for (const auto& [key, held] : given) {
        if (!find(key)) {
            throw std::invalid_argument(std::string(name) + " has no argument " + key);
        }
        find(key)->check(held);
    }
    for (const argument& each : arguments) {
        if (each.usual) {
            given.emplace(each.name, *each.usual);
        } else if (given.count(each.name) == 0) {
            throw std::invalid_argument(std::string(each.name) + " must be given");
        }
    }
    return given;
}

std::unique_ptr<operation> operator_row::make(const values& given,
                                              const time_frame& frame) const
{
    const values all = completed(given);
    reading::for_operator(all.at("method").text());
    given_threshold(all.at("threshold").optional());
    return factory(all, frame);
}

const operator_row& find_operator(const std::string& name)
{
    for (const operator_row& row : operators()) {
        if (name == row.name) {
            return row;
        }
    }
    throw std::invalid_argument("there is no operator \"" + name + '"');
}

} // namespace gr::ifc::kernel
