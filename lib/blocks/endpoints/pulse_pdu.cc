// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse_pdu.h"

#include <gnuradio/ifc/codec/batch.h>

#include <stdexcept>

namespace gr::ifc {

namespace {

constexpr uint64_t longest_pdu = uint64_t{ 1 } << 32;

struct pdu_symbols {
    pmt::pmt_t items = pmt::intern("items");
    pmt::pmt_t offset = pmt::intern("offset");
    pmt::pmt_t tags = pmt::intern("tags");
    pmt::pmt_t times = pmt::intern("times");
    pmt::pmt_t train = pmt::intern("train");
    pmt::pmt_t port = pmt::intern("pdus");
};

const pdu_symbols& pdu_names()
{
    static const pdu_symbols all;
    return all;
}

void require_of_pdu(bool holds, const char* rule)
{
    if (!holds) {
        throw std::invalid_argument(rule);
    }
}

//! The value, or a null pointer.
pmt::pmt_t metadata_entry(pmt::pmt_t rest, const pmt::pmt_t& key)
{
    for (; rest && rest->is_pair(); rest = pmt::cdr(rest)) {
        const pmt::pmt_t entry = pmt::car(rest);
        if (entry && entry->is_pair() && pmt::car(entry) == key) {
            return pmt::cdr(entry);
        }
    }
    return nullptr;
}

bool is_count_below(const pmt::pmt_t& value, uint64_t limit)
{
    return value &&
           (value->is_uint64() || (value->is_integer() && pmt::to_long(value) >= 0)) &&
           pmt::to_uint64(value) < limit;
}

std::vector<tag_t> parse_other_tags(const pmt::pmt_t& rows, uint64_t items)
{
    const char* rule =
        "tags must be a tuple of (offset, key, value) tuples, with offsets "
        "below items and symbols other than ifc_pulses for keys";
    require_of_pdu(rows->is_tuple(), rule);
    std::vector<tag_t> tags;
    for (size_t i = 0; i < pmt::length(rows); i++) {
        const pmt::pmt_t row = pmt::tuple_ref(rows, i);
        require_of_pdu(row && row->is_tuple() && pmt::length(row) == 3 &&
                           is_count_below(pmt::tuple_ref(row, 0), items),
                       rule);
        tag_t& tag = tags.emplace_back();
        tag.offset = pmt::to_uint64(pmt::tuple_ref(row, 0));
        tag.key = pmt::tuple_ref(row, 1);
        tag.value = pmt::tuple_ref(row, 2);
        require_of_pdu(tag.key && tag.key->is_symbol() &&
                           tag.key != codec::pulses_key() && tag.value,
                       rule);
    }
    return tags;
}

} // namespace

const pmt::pmt_t& pdu_port() { return pdu_names().port; }

pmt::pmt_t pulse_pdu::to_message(int64_t offset) const
{
    const pdu_symbols& s = pdu_names();
    pmt::pmt_t metadata = batch ? pmt::dict_delete(batch, s.times) : pmt::make_dict();
    if (!others.empty()) {
        const pmt::pmt_t rows = pmt::make_vector(others.size(), pmt::PMT_NIL);
        for (size_t i = 0; i < others.size(); i++) {
            const tag_t& tag = others[i];
            pmt::vector_set(
                rows,
                i,
                pmt::make_tuple(pmt::from_uint64(tag.offset), tag.key, tag.value));
        }
        metadata = pmt::dict_add(metadata, s.tags, pmt::to_tuple(rows));
    }
    metadata = pmt::dict_add(metadata, s.items, pmt::from_uint64(items));
    metadata = pmt::dict_add(metadata, s.offset, pmt::from_uint64(offset));
    return pmt::cons(metadata,
                     batch ? metadata_entry(batch, s.times) : pmt::make_f64vector(0, 0));
}

pulse_pdu pulse_pdu::parse(const pmt::pmt_t& message)
{
    const pdu_symbols& s = pdu_names();
    const char* shape = "it must be a pair of a dictionary and an f64vector of times";
    require_of_pdu(message && message->is_pair(), shape);
    const pmt::pmt_t metadata = pmt::car(message);
    const pmt::pmt_t times = pmt::cdr(message);
    require_of_pdu(metadata && pmt::is_dict(metadata) && times && times->is_f64vector(),
                   shape);
    const pmt::pmt_t items = metadata_entry(metadata, s.items);
    require_of_pdu(is_count_below(items, longest_pdu),
                   "items must be an integer from 0 to below 2^32");

    pulse_pdu pdu;
    pdu.items = static_cast<int64_t>(pmt::to_uint64(items));
    if (pmt::length(times) > 0 || metadata_entry(metadata, s.train)) {
        pdu.batch = pmt::dcons(pmt::cons(s.times, times), metadata);
        pdu.pulses = codec::from_pmt(pdu.batch).size;
    }
    if (const pmt::pmt_t rows = metadata_entry(metadata, s.tags)) {
        pdu.others = parse_other_tags(rows, pdu.items);
    }
    return pdu;
}

} // namespace gr::ifc
