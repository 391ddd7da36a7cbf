// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <SoapySDR/Types.hpp>

#include <stdexcept>
#include <string>

namespace ifc_replay {

//! Where the replay device departs from a sound driver, to be like a real one.
struct quirks {
    long long packet = 4096;         //!< samples, unless bufflen asks for another size
    long long longest_packet = 4096; //!< that bufflen can ask for
    bool takes_bufflen = true;
    bool reports_overflows = true;
    //! A packet arrives, or is lost, as a whole, and the clock counts its bytes.
    bool rtl_buffers = false;
    //! It fails above its range, claims to tune below it, and has direct_samp.
    bool rtl_tuner = false;
    SoapySDR::Range frequencies{ 1e6, 2e9 };
    SoapySDR::RangeList rates{ { 1e3, 20e6 } };
};

inline quirks quirks_of(const std::string& driver)
{
    quirks like;
    if (driver == "rtlsdr") { // SoapyRTLSDR 0.3.3, with an R820T tuner
        like.packet = 131072;
        like.longest_packet = 1 << 30;
        like.rtl_buffers = like.rtl_tuner = true;
        like.frequencies = { 24e6, 1764e6 };
        like.rates = { { 225001, 300e3 }, { 900001, 3.2e6 } };
    } else if (driver == "lime") { // SoapyLMS7
        like.takes_bufflen = like.reports_overflows = false;
    } else if (!driver.empty()) {
        throw std::invalid_argument("like= takes rtlsdr or lime, not " + driver);
    }
    return like;
}

} // namespace ifc_replay
