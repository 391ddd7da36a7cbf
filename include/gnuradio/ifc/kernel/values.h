// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/filters.h>

#include <map>
#include <string>
#include <variant>

namespace gr::ifc::kernel {

//! The value of one of an operator's arguments. A flag or a whole number is a double.
class value
{
public:
    using name_list = std::vector<std::string>;
    using number_map = std::map<std::string, double>;
    using variant = std::
        variant<std::monostate, double, std::string, complex_list, name_list, number_map>;

    value() = default;
    value(std::nullopt_t /*none*/) {}
    template <class T, std::enable_if_t<std::is_arithmetic_v<T>, int> = 0>
    value(T number) : d_held(static_cast<double>(number))
    {
    }
    value(std::optional<double> number) : d_held(number ? variant(*number) : variant()) {}
    value(const char* text) : d_held(std::string(text)) {}
    value(std::string text) : d_held(std::move(text)) {}
    value(const std::vector<double>& numbers) : d_held(complex_list(numbers)) {}
    value(complex_list numbers) : d_held(std::move(numbers)) {}
    value(name_list names) : d_held(std::move(names)) {}
    value(number_map numbers) : d_held(std::move(numbers)) {}

    const variant& held() const { return d_held; }
    template <class T>
    bool is() const
    {
        return std::holds_alternative<T>(d_held);
    }

    // Each is for a value that argument::check() has passed, of the kind that it names.
    double number() const { return std::get<double>(d_held); }
    std::optional<double> optional() const
    {
        return is<double>() ? std::optional(number()) : std::nullopt;
    }
    int whole() const { return static_cast<int>(number()); }
    bool flag() const { return number() != 0; }
    const std::string& text() const { return std::get<std::string>(d_held); }
    std::vector<double> reals() const;
    const complex_list& complexes() const { return std::get<complex_list>(d_held); }
    const name_list& names() const { return std::get<name_list>(d_held); }
    const number_map& constants() const { return std::get<number_map>(d_held); }

private:
    variant d_held;
};

//! By the arguments' names.
using values = std::map<std::string, value>;

} // namespace gr::ifc::kernel
