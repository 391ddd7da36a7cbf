// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/codec/batch.h>

#include "model/vectorized.h"

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <stdexcept>

namespace gr::ifc::codec {

namespace {

struct symbols {
    pmt::pmt_t version = pmt::intern("version");
    pmt::pmt_t train = pmt::intern("train");
    pmt::pmt_t times = pmt::intern("times");
    pmt::pmt_t polarities = pmt::intern("polarities");
    pmt::pmt_t event = pmt::intern("event");
    pmt::pmt_t event_time = pmt::intern("event_time");
    pmt::pmt_t item = pmt::intern("item");
    pmt::pmt_t count = pmt::intern("count");
    pmt::pmt_t previous = pmt::intern("previous");
    pmt::pmt_t rx_time = pmt::intern("rx_time");
    pmt::pmt_t grid_time = pmt::intern("grid_time");
    pmt::pmt_t required = pmt::intern("required");
    pmt::pmt_t samp_rate = pmt::intern("samp_rate");
    pmt::pmt_t pulses_per_tag = pmt::intern("pulses_per_tag");
    pmt::pmt_t latency = pmt::intern("latency");
    //! In the order of kernel::event.
    std::array<pmt::pmt_t, 3> events = { pmt::intern("start"),
                                         pmt::intern("change"),
                                         pmt::intern("gap") };
    //! In the order of kernel::parameters.
    std::array<pmt::pmt_t, kernel::parameters.size()> parameters;

    symbols()
    {
        for (size_t i = 0; i < parameters.size(); i++) {
            parameters[i] = pmt::intern(kernel::parameters[i].name);
        }
    }
};

const symbols& names()
{
    static const symbols all;
    return all;
}

void put(pmt::pmt_t& dict, const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    dict = pmt::dcons(pmt::cons(key, value), dict);
}

//! A dictionary from anywhere, walked once and within bounds.
class fields
{
public:
    //! The walk ends early at the entries of one that is \p known.
    fields(const pmt::pmt_t& dict,
           const char* what,
           const std::vector<known_description>& known = {})
    {
        for (pmt::pmt_t rest = dict; !rest || !rest->is_null(); rest = pmt::cdr(rest)) {
            for (const known_description& one : known) {
                if (rest && rest == one.entries) {
                    d_met = &one;
                    return;
                }
            }
            const pmt::pmt_t entry = rest && rest->is_pair() ? pmt::car(rest) : nullptr;
            if (!entry || !entry->is_pair() || d_size == d_entries.size()) {
                throw std::invalid_argument(
                    std::string(what) + " must be a dictionary of at most 32 entries");
            }
            d_entries[d_size++] = { pmt::car(entry).get(), pmt::cdr(entry) };
        }
    }

    const known_description* met() const { return d_met; }

    //! The value, or a null pointer.
    const pmt::pmt_t& find(const pmt::pmt_t& key) const
    {
        static const pmt::pmt_t none;
        for (size_t i = 0; i < d_size; i++) {
            if (d_entries[i].first == key.get()) {
                return d_entries[i].second;
            }
        }
        return none;
    }

    std::optional<double> number(const pmt::pmt_t& key) const
    {
        const pmt::pmt_t& value = find(key);
        if (!value) {
            return std::nullopt;
        }
        if (value->is_uint64()) {
            return static_cast<double>(pmt::to_uint64(value));
        }
        if (!value->is_real() && !value->is_integer()) {
            refuse(key, "a real number");
        }
        return pmt::to_double(value);
    }

    double required_number(const pmt::pmt_t& key) const
    {
        const std::optional<double> value = number(key);
        if (!value) {
            refuse(key, "present");
        }
        return *value;
    }

    std::optional<uint64_t> counter(const pmt::pmt_t& key) const
    {
        const pmt::pmt_t& value = find(key);
        if (!value) {
            return std::nullopt;
        }
        if (!is_counter(value)) {
            refuse(key, "an integer, 0 or more");
        }
        return pmt::to_uint64(value);
    }

    static bool is_counter(const pmt::pmt_t& value)
    {
        return value &&
               (value->is_uint64() || (value->is_integer() && pmt::to_long(value) >= 0));
    }

    [[noreturn]] static void refuse(const pmt::pmt_t& key, const std::string& allowed)
    {
        throw std::invalid_argument(pmt::symbol_to_string(key) + " must be " + allowed);
    }

private:
    std::array<std::pair<const pmt::pmt_base*, pmt::pmt_t>, 32> d_entries;
    size_t d_size = 0;
    const known_description* d_met = nullptr;
};

//! Refuse a tag that names, as required, a parameter that is not in the table.
void check_required(const pmt::pmt_t& list)
{
    const symbols& s = names();
    if (!list->is_tuple()) {
        fields::refuse(s.required, "a tuple of symbols");
    }
    for (size_t i = 0; i < pmt::length(list); i++) {
        const pmt::pmt_t name = pmt::tuple_ref(list, i);
        if (!name || !name->is_symbol()) {
            fields::refuse(s.required, "a tuple of symbols");
        }
        if (std::find(s.parameters.begin(), s.parameters.end(), name) ==
            s.parameters.end()) {
            throw std::invalid_argument(
                "it needs the parameter " + pmt::symbol_to_string(name) +
                ", which this gr-ifc does not know; upgrade gr-ifc");
        }
    }
}

void parse_train(const pmt::pmt_t& dict, double version, batch& b)
{
    const symbols& s = names();
    const fields train(dict, "train");
    kernel::train_params p;
    p.samp_rate = train.required_number(s.samp_rate);
    p = kernel::with_max_interval(p, std::nullopt);
    for (size_t i = 0; i < s.parameters.size(); i++) {
        if (version == 1 && kernel::parameters[i].is_required()) {
            continue; // version 1 has no such key
        }
        const auto field = kernel::parameters[i].field;
        p.*field = field == &kernel::train_params::threshold
                       ? train.required_number(s.parameters[i])
                       : train.number(s.parameters[i]).value_or(p.*field);
    }
    b.params = p.for_stream();
    b.hints.pulses_per_tag = static_cast<int>(std::min<uint64_t>(
        train.counter(s.pulses_per_tag).value_or(default_pulses_per_tag), INT_MAX));
    b.hints.latency = train.number(s.latency).value_or(0);
}

void parse_description(const fields& tag, batch& b)
{
    const symbols& s = names();
    const double version = tag.required_number(s.version);
    if (version != 1 && version != 2) {
        throw std::invalid_argument(
            "it has version " + kernel::show(version) +
            ", and this gr-ifc reads versions 1 and 2; upgrade gr-ifc");
    }
    if (const pmt::pmt_t& required = tag.find(s.required); required && version > 1) {
        check_required(required);
    }
    parse_train(tag.find(s.train), version, b);
}

//! The tail of a well-formed tag that has all of describe()'s entries and no others, or
//! null.
pmt::pmt_t description_in(pmt::pmt_t rest)
{
    const symbols& s = names();
    pmt::pmt_t tail;
    for (; !rest->is_null(); rest = pmt::cdr(rest)) {
        const pmt::pmt_t key = pmt::caar(rest);
        const bool describes = key == s.train || key == s.version || key == s.required;
        if (tail && !describes) {
            return nullptr;
        }
        tail = describes && !tail ? rest : tail;
    }
    return tail;
}

void parse_pulses(const fields& tag, batch& b)
{
    const symbols& s = names();
    const pmt::pmt_t& times = tag.find(s.times);
    const pmt::pmt_t& polarities = tag.find(s.polarities);
    if (!times || !times->is_f64vector()) {
        fields::refuse(s.times, "an f64vector");
    }
    if (!polarities || !polarities->is_u8vector() ||
        pmt::length(polarities) != pmt::length(times)) {
        fields::refuse(s.polarities, "a u8vector as long as times");
    }
    if (pmt::length(times) > 0) {
        b.times = pmt::f64vector_elements(times, b.size);
        b.polarities =
            reinterpret_cast<const int8_t*>(pmt::u8vector_elements(polarities, b.size));
    }
}

} // namespace

const pmt::pmt_t& pulses_key()
{
    static const pmt::pmt_t key = pmt::intern("ifc_pulses");
    return key;
}

const pmt::pmt_t& gap_key()
{
    static const pmt::pmt_t key = pmt::intern("ifc_gap");
    return key;
}

const pmt::pmt_t& saturated_key()
{
    static const pmt::pmt_t key = pmt::intern("ifc_saturated");
    return key;
}

void stream_hints::validate() const
{
    kernel::require_non_negative("latency", latency);
    if (pulses_per_tag < 1) {
        fields::refuse(names().pulses_per_tag, "1 or more");
    }
}

//! What batch::validate() checks, but for the description.
static void check_pulses(const batch& b)
{
    const symbols& s = names();
    if (!(b.event_time >= 0 && b.event_time < max_span)) {
        fields::refuse(s.event_time, "from 0 to below 65536 items");
    }
    if (b.previous && !std::isfinite(*b.previous)) {
        fields::refuse(s.previous, "finite");
    }
    if (!(std::abs(b.grid_time) < max_span)) {
        fields::refuse(s.grid_time, "within 65536 items");
    }
    if (b.size == 0) {
        return;
    }
    // Counting faults, with no early exit, lets the compiler use vectors.
    const size_t unsorted = kernel::vectorized([n = b.size, t = b.times] {
        size_t faults = 0;
        for (size_t i = 1; i < n; i++) {
            faults += t[i] >= t[i - 1] ? 0 : 1;
        }
        return faults;
    });
    if (unsorted > 0 || !(b.times[0] >= b.event_time && b.times[b.size - 1] < max_span)) {
        fields::refuse(s.times, "sorted, from 0 (or event_time) to below 65536 items");
    }
    const uint8_t strays = kernel::vectorized([n = b.size, signs = b.polarities] {
        uint8_t bits = 0;
        for (size_t i = 0; i < n; i++) {
            bits |= static_cast<uint8_t>((signs[i] + 1) & ~2);
        }
        return bits;
    });
    if (strays != 0) {
        fields::refuse(s.polarities, "+1 or -1");
    }
}

void batch::validate() const
{
    params.validate();
    hints.validate();
    check_pulses(*this);
}

pmt::pmt_t describe(const kernel::train_params& params, const stream_hints& hints)
{
    const symbols& s = names();
    pmt::pmt_t train = pmt::make_dict();
    put(train, s.latency, pmt::from_double(hints.latency));
    put(train, s.pulses_per_tag, pmt::from_long(hints.pulses_per_tag));
    std::vector<pmt::pmt_t> required;
    for (size_t i = s.parameters.size(); i-- > 0;) {
        const kernel::parameter& row = kernel::parameters[i];
        if (row.stored == kernel::standing::version_1 ||
            !kernel::is_default(params, row)) {
            put(train, s.parameters[i], pmt::from_double(params.*row.field));
            if (row.is_required()) {
                required.push_back(s.parameters[i]);
            }
        }
    }
    put(train, s.samp_rate, pmt::from_double(params.samp_rate));
    pmt::pmt_t description = pmt::make_dict();
    if (!required.empty()) {
        const pmt::pmt_t list = pmt::make_vector(required.size(), pmt::PMT_NIL);
        for (size_t i = 0; i < required.size(); i++) {
            pmt::vector_set(list, i, required[i]);
        }
        put(description, s.required, pmt::to_tuple(list));
    }
    put(description, s.version, pmt::from_long(required.empty() ? 1 : 2));
    put(description, s.train, train);
    return description;
}

pmt::pmt_t to_pmt(const batch& b, const pmt::pmt_t& description)
{
    const symbols& s = names();
    pmt::pmt_t value = description;
    if (b.rx_time) {
        put(value, s.rx_time, to_pmt(*b.rx_time));
    }
    if (b.grid_time != 0) {
        put(value, s.grid_time, pmt::from_double(b.grid_time));
    }
    if (b.previous) {
        put(value, s.previous, pmt::from_double(*b.previous));
    }
    if (b.count) {
        put(value, s.count, pmt::from_uint64(*b.count));
    }
    if (b.item) {
        put(value, s.item, pmt::from_uint64(*b.item));
    }
    if (b.event) {
        put(value, s.event_time, pmt::from_double(b.event_time));
        put(value, s.event, s.events.at(static_cast<size_t>(*b.event)));
    }
    // Signed bytes travel in a u8vector, because pmt.to_python fails on an s8vector.
    const auto* signs = reinterpret_cast<const uint8_t*>(b.polarities);
    const bool empty = b.size == 0;
    put(value,
        s.polarities,
        empty ? pmt::make_u8vector(0, 0) : pmt::init_u8vector(b.size, signs));
    put(value,
        s.times,
        empty ? pmt::make_f64vector(0, 0) : pmt::init_f64vector(b.size, b.times));
    return value;
}

batch from_pmt(const pmt::pmt_t& value)
{
    std::vector<known_description> none;
    return from_pmt(value, none);
}

batch from_pmt(const pmt::pmt_t& value, known_description& known)
{
    std::vector<known_description> all{ known };
    const batch b = from_pmt(value, all);
    known = all.front();
    return b;
}

batch from_pmt(const pmt::pmt_t& value, std::vector<known_description>& known)
{
    const symbols& s = names();
    const fields tag(value, "the value", known);
    batch b;
    if (!tag.met()) {
        parse_description(tag, b);
        b.params.validate();
        b.hints.validate();
        known.resize(std::min(known.size(), remembered_descriptions - 1));
        known.insert(known.begin(), { description_in(value), b.params, b.hints });
    } else if (tag.find(s.train) || tag.find(s.version) || tag.find(s.required)) {
        return from_pmt(value); // they hide the known ones
    } else {
        b.params = tag.met()->params;
        b.hints = tag.met()->hints;
    }
    parse_pulses(tag, b);
    if (const pmt::pmt_t& event = tag.find(s.event)) {
        const auto* found = std::find(s.events.begin(), s.events.end(), event);
        if (found == s.events.end()) {
            fields::refuse(s.event, "the symbol start, change or gap");
        }
        b.event = static_cast<kernel::event>(found - s.events.begin());
        b.event_time = tag.number(s.event_time).value_or(0);
    }
    b.item = tag.counter(s.item);
    b.count = tag.counter(s.count);
    b.previous = tag.number(s.previous);
    b.grid_time = tag.number(s.grid_time).value_or(0);
    if (const pmt::pmt_t& time = tag.find(s.rx_time)) {
        b.rx_time = wall_time_from_pmt(time);
    }
    check_pulses(b);
    return b;
}

pmt::pmt_t to_pmt(const kernel::wall_time& time)
{
    return pmt::make_tuple(pmt::from_uint64(time.seconds),
                           pmt::from_double(time.fraction));
}

kernel::wall_time wall_time_from_pmt(const pmt::pmt_t& value)
{
    if (value && value->is_tuple() && pmt::length(value) == 2) {
        const pmt::pmt_t seconds = pmt::tuple_ref(value, 0);
        const pmt::pmt_t fraction = pmt::tuple_ref(value, 1);
        if (fields::is_counter(seconds) && fraction && fraction->is_real() &&
            std::abs(pmt::to_double(fraction)) <= 1) {
            return kernel::wall_time{ pmt::to_uint64(seconds), pmt::to_double(fraction) }
                .after(0, 1);
        }
    }
    fields::refuse(names().rx_time, "a tuple of whole seconds and a fraction");
}

} // namespace gr::ifc::codec
