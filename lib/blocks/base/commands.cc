// SPDX-License-Identifier: GPL-3.0-or-later
#include "commands.h"
#include "radio_tags.h"

namespace gr::ifc {

namespace {

bool is_pmt_pair(const pmt::pmt_t& p) { return p && p->is_pair(); }

void obey_entry(const pmt::pmt_t& entry, const command& obey, gr::logger& log)
{
    try {
        if (!is_pmt_pair(entry) || !pmt::car(entry) || !pmt::car(entry)->is_symbol()) {
            throw std::invalid_argument(
                "it must be a (key . value) pair or a dictionary, with symbols as keys");
        }
        obey(pmt::symbol_to_string(pmt::car(entry)), pmt::cdr(entry));
    } catch (const std::invalid_argument& fault) {
        log.error("refused a command: {}", fault.what());
    }
}

//! Append the numbers in \p value. Rows, such as a filter's sections, follow one another.
void append_numbers(const std::string& name,
                    const pmt::pmt_t& value,
                    kernel::complex_list& numbers,
                    int depth)
{
    const auto append = [&](const auto& items) {
        numbers.insert(numbers.end(), items.begin(), items.end());
    };
    if (!value || depth > 2) {
        throw std::invalid_argument(name + " must be a list of numbers");
    }
    if (value->is_f32vector()) {
        append(pmt::f32vector_elements(value));
    } else if (value->is_f64vector()) {
        append(pmt::f64vector_elements(value));
    } else if (value->is_c32vector()) {
        append(pmt::c32vector_elements(value));
    } else if (value->is_c64vector()) {
        append(pmt::c64vector_elements(value));
    } else if (value->is_vector() || value->is_tuple()) {
        const pmt::pmt_t items = value->is_tuple() ? value : pmt::to_tuple(value);
        for (size_t i = 0; i < pmt::length(value); i++) {
            append_numbers(name, pmt::tuple_ref(items, i), numbers, depth + 1);
        }
    } else {
        numbers.push_back(value->is_complex() ? pmt::to_complex(value)
                                              : real_from_pmt(name, value));
    }
}

} // namespace

void take_commands(gr::basic_block& block,
                   const gr::logger_ptr& log,
                   const command& obey,
                   const std::string& port)
{
    block.message_port_register_in(pmt::intern(port));
    block.set_msg_handler(pmt::intern(port), [log, obey](const pmt::pmt_t& message) {
        // A dictionary is a list of pairs. Whatever else is left counts as one entry.
        pmt::pmt_t rest = message;
        for (; is_pmt_pair(rest) && is_pmt_pair(pmt::car(rest)); rest = pmt::cdr(rest)) {
            obey_entry(pmt::car(rest), obey, *log);
        }
        if (!rest || !rest->is_null()) {
            obey_entry(rest, obey, *log);
        }
    });
}

void take_commands(gr::basic_block& block,
                   const gr::logger_ptr& log,
                   const std::map<std::string, std::function<void(double)>>& setters)
{
    take_commands(block, log, [setters](const std::string& key, const pmt::pmt_t& value) {
        std::vector<std::string> known;
        for (const auto& [name, set] : setters) {
            if (name == key) {
                return set(real_from_pmt(key, value));
            }
            known.push_back(name);
        }
        refuse_key(key, known);
    });
}

void refuse_key(const std::string& key, const std::vector<std::string>& known)
{
    std::string names;
    for (size_t i = 0; i < known.size(); i++) {
        names += (i == 0 ? "" : i + 1 < known.size() ? ", " : " or ") + known[i];
    }
    throw std::invalid_argument("the key must be " + names + ", not " + key);
}

kernel::value value_from_pmt(const std::string& name, const pmt::pmt_t& value)
{
    if (value && value->is_null()) {
        return {};
    }
    if (!value ||
        !(value->is_uniform_vector() || value->is_vector() || value->is_tuple())) {
        return real_from_pmt(name, value);
    }
    kernel::complex_list numbers;
    append_numbers(name, value, numbers, 0);
    return numbers;
}

} // namespace gr::ifc
