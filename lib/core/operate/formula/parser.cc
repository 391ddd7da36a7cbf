// SPDX-License-Identifier: GPL-3.0-or-later
// From text to steps, by recursive descent. The grammar and the precedence are Python's.
#include "functions.h"

#include <algorithm>
#include <locale>
#include <sstream>

namespace gr::ifc::kernel {

namespace {

struct function_row {
    const char* name;
    opcode code;
    size_t arguments;
    bool or_more = false;
};

constexpr std::array formula_functions = {
    function_row{ "abs", opcode::abs, 1 },
    function_row{ "sign", opcode::sign, 1 },
    function_row{ "sqrt", opcode::sqrt, 1 },
    function_row{ "exp", opcode::exp, 1 },
    function_row{ "log", opcode::log, 1 },
    function_row{ "log10", opcode::log10, 1 },
    function_row{ "sin", opcode::sin, 1 },
    function_row{ "cos", opcode::cos, 1 },
    function_row{ "atan2", opcode::atan2, 2 },
    function_row{ "min", opcode::min, 2, true },
    function_row{ "max", opcode::max, 2, true },
    function_row{ "where", opcode::where, 3 },
    function_row{ "clip", opcode::max, 3 }, // and then min
};

//! A power up to this is a product, and so exact on curves too.
constexpr double highest_unrolled_power = 16;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}
bool is_in_name(char c) { return is_letter(c) || is_digit(c) || c == '.'; }

//! \p text with a question mark for each byte that is no printable ASCII.
std::string printable(std::string text)
{
    for (char& c : text) {
        c = c == '\n' || c == '\t' || c == '\r' ? ' ' : c < ' ' || c > '~' ? '?' : c;
    }
    return text;
}

// NOLINTBEGIN(misc-no-recursion): at most deepest_formula deep
class formula_parser
{
public:
    formula_parser(const std::vector<std::string>& inputs,
                   const std::map<std::string, double>& constants)
    {
        if (inputs.empty() || inputs.size() > most_formula_inputs) {
            throw std::invalid_argument("a formula takes from 1 to " +
                                        std::to_string(most_formula_inputs) +
                                        " trains, not " + std::to_string(inputs.size()));
        }
        d_program.inputs = inputs.size();
        for (const std::string& name : inputs) {
            declare(name, { opcode::input, {} });
        }
        for (const auto& [name, value] : constants) {
            declare(name,
                    { opcode::constant, {}, setting(printable(name), value).get() });
        }
    }

    void parse(const std::string& text)
    {
        if (text.size() > longest_formula) {
            throw std::invalid_argument(
                "a formula has at most " + std::to_string(longest_formula) +
                " characters, not " + std::to_string(text.size()));
        }
        d_text = text;
        d_at = 0;
        d_program.results.push_back(comparison());
        if (place() < d_text.size()) {
            refuse_token(d_text[d_at] == ')' ? "this bracket was never opened"
                                             : "an operator is missing here, such as *");
        }
    }

    formula program() && { return std::move(d_program); }

private:
    void declare(const std::string& name, formula::step step)
    {
        if (name.empty() || !is_letter(name[0]) ||
            !std::all_of(name.begin(), name.end(), is_in_name)) {
            throw std::invalid_argument('"' + printable(name) +
                                        "\" cannot be a name in a formula; use letters, "
                                        "digits and _, a letter first");
        }
        if (!d_names.emplace(name, push(std::move(step), false)).second) {
            throw std::invalid_argument("the name " + name + " is given twice");
        }
    }

    [[noreturn]] void refuse(size_t at, const std::string& why) const
    {
        const size_t from = at > 40 ? at - 40 : 0;
        throw std::invalid_argument("in the formula, at character " +
                                    std::to_string(at + 1) + ": " + why + "\n    " +
                                    printable(d_text.substr(from, 76)) + "\n    " +
                                    std::string(at - from, ' ') + "^");
    }

    //! What comes next does not belong here, most often for the reason \p usual.
    [[noreturn]] void refuse_token(const std::string& usual)
    {
        const char c = place() < d_text.size() ? d_text[d_at] : ' ';
        refuse(d_at,
               c == '^' ? "write ** for a power"
               : c == '=' || c == '!'
                   ? "signals are never exactly equal; use <, <=, > or >="
               : c == '&' || c == '|' ? "use * or min for and, and max for or"
               : is_in_name(c) || std::string(" ()*/,<>").find(c) != std::string::npos
                   ? usual
                   : "formulas do not have this character");
    }

    //! Skip blanks, and return where the next word begins.
    size_t place()
    {
        d_at = std::min(d_text.find_first_not_of(" \t\r\n", d_at), d_text.size());
        return d_at;
    }

    bool accept(const std::string& word)
    {
        const bool found = d_text.compare(place(), word.size(), word) == 0;
        d_at += found ? word.size() : 0;
        return found;
    }

    size_t push(formula::step step, bool literal)
    {
        d_program.steps.push_back(std::move(step));
        d_literal.push_back(literal);
        return d_program.steps.size() - 1;
    }

    size_t number(double value) { return push({ opcode::constant, {}, value }, true); }
    bool is_constant(size_t step) const
    {
        return d_program.steps[step].code == opcode::constant;
    }

    //! The step for \p code, whose sign or name stands at \p at.
    size_t apply(size_t at, opcode code, const std::vector<size_t>& operands)
    {
        if (code == opcode::divide && is_constant(operands[1])) {
            if (d_program.steps[operands[1]].value == 0) {
                refuse(at, "this divides by the number 0");
            }
            code = opcode::scale_down;
        }
        std::array<double, 3> x{};
        bool constant = true;
        bool literal = true;
        for (size_t i = 0; i < operands.size(); i++) {
            x[i] = d_program.steps[operands[i]].value;
            constant = constant && is_constant(operands[i]);
            literal = literal && d_literal[operands[i]];
        }
        if (constant) {
            const double value = value_of(code, x[0], x[1], x[2]);
            if (!std::isfinite(value)) {
                refuse(at, "for these numbers, this has no finite value");
            }
            return push({ opcode::constant, {}, value }, literal);
        }
        const auto [known, is_new] = d_known.try_emplace({ code, operands }, 0);
        return is_new ? known->second = push({ code, operands }, false) : known->second;
    }

    size_t comparison()
    {
        const size_t left = sum();
        const size_t at = place();
        const bool greater = accept(">");
        if (!greater && !accept("<")) {
            return left;
        }
        const bool or_equal = d_text.compare(d_at, 1, "=") == 0 && accept("=");
        const size_t right = sum();
        if (const size_t again = place(); accept("<") || accept(">")) {
            refuse(again, "comparisons do not chain; write (a < b) * (b < c)");
        }
        return apply(at,
                     or_equal ? opcode::less_equal : opcode::less,
                     { greater ? right : left, greater ? left : right });
    }

    size_t sum()
    {
        size_t left = product();
        for (size_t at = place(); accept("+") || accept("-"); at = place()) {
            left = apply(at,
                         d_text[at] == '+' ? opcode::add : opcode::subtract,
                         { left, product() });
        }
        return left;
    }

    size_t product()
    {
        size_t left = factor();
        for (size_t at = place(); accept("*") || accept("/"); at = place()) {
            left = apply(at,
                         d_text[at] == '*' ? opcode::multiply : opcode::divide,
                         { left, factor() });
        }
        return left;
    }

    size_t factor()
    {
        const size_t at = place();
        if (d_depth++ > deepest_formula) {
            refuse(at,
                   "a formula nests at most " + std::to_string(deepest_formula) +
                       " deep");
        }
        size_t result = 0;
        if (accept("-")) {
            result = apply(at, opcode::negate, { factor() });
        } else if (accept("+")) {
            result = factor();
        } else {
            result = atom();
            if (const size_t sign = place(); accept("**")) {
                result = power(sign, result, factor());
            }
        }
        d_depth--;
        return result;
    }

    size_t power(size_t at, size_t base, size_t exponent)
    {
        const double n = d_program.steps[exponent].value;
        if (!d_literal[exponent] || is_constant(base) || n != std::round(n) ||
            std::abs(n) > highest_unrolled_power) {
            return apply(at, opcode::power, { base, exponent });
        }
        if (n <= 0) {
            const size_t one = number(1);
            return n == 0
                       ? one
                       : apply(at, opcode::divide, { one, power(at, base, number(-n)) });
        }
        if (n == 1) {
            return base;
        }
        const size_t root = power(at, base, number(std::floor(n / 2)));
        const size_t square = apply(at, opcode::multiply, { root, root });
        return std::fmod(n, 2) == 0 ? square
                                    : apply(at, opcode::multiply, { square, base });
    }

    size_t atom()
    {
        const size_t at = place();
        if (accept("(")) {
            const size_t inner = comparison();
            close(at);
            return inner;
        }
        if (at == d_text.size() || !is_in_name(d_text[at])) {
            refuse_token("a name, a number or a bracket is missing here");
        }
        if (!is_letter(d_text[at])) {
            return numeral();
        }
        d_at = std::find_if_not(d_text.begin() + at, d_text.end(), is_in_name) -
               d_text.begin();
        const std::string name = d_text.substr(at, d_at - at);
        if (const size_t bracket = place(); accept("(")) {
            return call(at, name, bracket);
        }
        return named(at, name);
    }

    void close(size_t opened)
    {
        if (place() == d_text.size()) {
            refuse(opened, "this bracket is never closed");
        }
        if (!accept(")")) {
            refuse_token("an operator or a closing bracket is missing here");
        }
    }

    size_t numeral()
    {
        const size_t at = d_at;
        const auto skip = [this](const char* signs, size_t most = longest_formula) {
            const size_t end =
                std::min(d_text.find_first_not_of(signs, d_at), d_text.size());
            const size_t count = std::min(end - d_at, most);
            d_at += count;
            return count > 0;
        };
        skip("0123456789.");
        if (skip("eE", 1)) {
            skip("+-", 1);
            skip("0123456789");
        }
        std::istringstream digits(d_text.substr(at, d_at - at));
        digits.imbue(std::locale::classic()); // a program may have chosen decimal commas
        double value = 0;
        if (!(digits >> value) || !digits.eof() || !std::isfinite(value)) {
            refuse(at, "this is no number; write it as 2, 0.5 or 1e-3");
        }
        return number(value);
    }

    size_t named(size_t at, const std::string& name)
    {
        if (const auto found = d_names.find(name); found != d_names.end()) {
            return found->second;
        }
        if (name == "pi") {
            return number(M_PI);
        }
        if (d_names.count(name + ".i") > 0) {
            refuse(at,
                   name + " is complex; write " + name + ".i and " + name +
                       ".q for its parts");
        }
        std::string known;
        for (const auto& [other, step] : d_names) {
            known += other + ", ";
        }
        refuse(at,
               "no train or constant is called " + name + "; there are " + known +
                   "and pi");
    }

    size_t call(size_t at, const std::string& name, size_t bracket)
    {
        std::string known;
        const function_row* row = nullptr;
        for (const function_row& each : formula_functions) {
            row = name == each.name ? &each : row;
            known += (known.empty() ? "" : ", ") + std::string(each.name);
        }
        if (!row) {
            refuse(at, "no function is called " + name + "; there are " + known);
        }
        std::vector<size_t> x{ comparison() };
        while (accept(",")) {
            x.push_back(comparison());
        }
        close(bracket);
        if (x.size() < row->arguments || (x.size() > row->arguments && !row->or_more)) {
            refuse(at,
                   name + " takes " + std::to_string(row->arguments) +
                       (row->or_more ? " or more" : "") +
                       (row->arguments > 1 ? " arguments" : " argument") + ", not " +
                       std::to_string(x.size()));
        }
        if (name == "clip") {
            return apply(
                at, opcode::min, { apply(at, opcode::max, { x[0], x[1] }), x[2] });
        }
        for (; x.size() > row->arguments; x.pop_back()) {
            x[0] = apply(at, row->code, { x[0], x.back() });
        }
        return apply(at, row->code, x);
    }

    formula d_program;
    std::vector<bool>
        d_literal; //!< for each step: no named constant can change its value
    std::map<std::string, size_t> d_names;
    std::map<std::pair<opcode, std::vector<size_t>>, size_t> d_known;
    std::string d_text;
    size_t d_at = 0;
    int d_depth = 0;
};
// NOLINTEND(misc-no-recursion)

} // namespace

const char* name_of(opcode code)
{
    constexpr std::array signs = { "input",      "constant", "+",  "-", "*", "negate",
                                   "scale_down", "/",        "**", "<", "<=" };
    for (const function_row& row : formula_functions) {
        if (row.code == code) {
            return row.name;
        }
    }
    return signs.at(static_cast<size_t>(code));
}

formula parse_formula(const std::vector<std::string>& texts,
                      const std::vector<std::string>& inputs,
                      const std::map<std::string, double>& constants)
{
    formula_parser parser(inputs, constants);
    for (const std::string& text : texts) {
        parser.parse(text);
    }
    return std::move(parser).program();
}

} // namespace gr::ifc::kernel
