// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/code_path.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

//! Tools for tuned kernels: plain loops that the compiler turns into vector code.
namespace gr::ifc::kernel {

inline bool tuned() { return current_code_path() != code_path::plain; }

#ifdef __x86_64__
template <class Work>
[[gnu::flatten, gnu::target("avx512f,avx512dq,avx512vl,avx512bw")]] auto
with_avx512(Work& work)
{
    return work();
}

template <class Work>
[[gnu::flatten, gnu::target("avx2")]] auto with_avx2(Work& work)
{
    return work();
}
#endif

/*!
 * Call \p work, inlined whole into a copy for the instruction set in use. A loop must
 * read what \p work captured through local copies, or it may quietly stay scalar.
 */
template <class Work>
#ifdef __SANITIZE_ADDRESS__
auto vectorized(Work work) // instrumented copies would take minutes to compile
{
    return work();
}
#else
[[gnu::flatten]] auto vectorized(Work work)
{
#ifdef __x86_64__
    const code_path path = current_code_path();
    if (path == code_path::avx512) {
        return with_avx512(work);
    }
    if (path == code_path::avx2) {
        return with_avx2(work);
    }
#endif
    return work();
}
#endif

//! vectorized(), for work(stride), with the strides of real and complex samples as
//! constants.
template <class Work>
void with_stride(std::ptrdiff_t stride, Work work)
{
    if (stride == 1) {
        vectorized([&] { work(std::integral_constant<std::ptrdiff_t, 1>()); });
    } else if (stride == 2) {
        vectorized([&] { work(std::integral_constant<std::ptrdiff_t, 2>()); });
    } else {
        work(stride);
    }
}

template <class Work, size_t... K>
void unrolled_over([[maybe_unused]] Work& work, std::index_sequence<K...> /*indices*/)
{
    (work(std::integral_constant<size_t, K>()), ...);
}

//! work(k) for each k below N, as a constant, so that a small array can live in
//! registers.
template <size_t N, class Work>
void unrolled(Work work)
{
    unrolled_over(work, std::make_index_sequence<N>());
}

//! term(0) + ... + term(n - 1), in many running sums that need not wait for each other.
template <class Term>
double sum_of(size_t n, Term term)
{
    return vectorized([n, term] {
        constexpr size_t lanes = 8;
        const Term local = term;
        std::array<double, lanes> sums{};
        size_t i = 0;
        for (; i + lanes <= n; i += lanes) {
#pragma omp simd
            for (size_t k = 0; k < lanes; k++) {
                sums[k] += local(i + k);
            }
        }
        double sum = 0;
        for (size_t k = 0; k < n % lanes; k++) {
            sum += local(i + k);
        }
        for (size_t k = 0; k < lanes / 2; k++) {
            sum += sums[k] + sums[k + lanes / 2];
        }
        return sum;
    });
}

//! c[0] + c[1] x + ..., by Estrin's scheme, whose steps need not wait for each other.
template <size_t N>
double evaluate(const std::array<double, N>& c, double x)
{
    if constexpr (N == 1) {
        return c[0];
    } else {
        std::array<double, (N + 1) / 2> pairs;
        pairs.back() = c.back();
        unrolled<N / 2>([&](auto k) { pairs[k] = c[2 * k] + c[2 * k + 1] * x; });
        return evaluate(pairs, x * x);
    }
}

//! std::min and std::max return references, which can keep a loop from becoming vector
//! code.
inline double smaller(double a, double b) { return a < b ? a : b; }
inline double larger(double a, double b) { return a > b ? a : b; }

//! A double's bits. Positive doubles are in the same order as these.
inline int64_t bits_of(double value)
{
    int64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
}

inline double from_bits(int64_t bits)
{
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

//! The nearest integer to \p value, which is below 2^51 in size, with no convert
//! instruction.
inline int64_t nearest_integer(double value)
{
    constexpr double rounder = 0x1.8p52;
    return static_cast<int64_t>(static_cast<uint64_t>(bits_of(value + rounder)) -
                                static_cast<uint64_t>(bits_of(rounder)));
}

inline constexpr double quick_expm1_limit = 4;

//! expm1(-z) for z from 0 to quick_expm1_limit: a series for z / 16, doubled four times.
inline double quick_expm1_minus(double z)
{
    const double y = z * (-1.0 / 16);
    const double y2 = y * y;
    const double y4 = y2 * y2;
    const double low = (1 + y * (1.0 / 2)) + y2 * (1.0 / 6 + y * (1.0 / 24));
    const double middle =
        (1.0 / 120 + y * (1.0 / 720)) + y2 * (1.0 / 5040 + y * (1.0 / 40320));
    const double high = (1.0 / 362880 + y * (1.0 / 3628800)) +
                        y2 * (1.0 / 39916800 + y * (1.0 / 479001600));
    double e = y * (low + y4 * (middle + y4 * high));
    e *= e + 2;
    e *= e + 2;
    e *= e + 2;
    return e * (e + 2);
}

inline constexpr double quick_log1p_limit = 0.5;

//! log1p(top / bottom) for a ratio from 0 to quick_log1p_limit, as a series for 2 atanh.
inline double quick_log1p(double top, double bottom)
{
    const double s = top / (2 * bottom + top);
    const double y = s * s;
    const double y2 = y * y;
    const double y4 = y2 * y2;
    const double low = (2 + y * (2.0 / 3)) + y2 * (2.0 / 5 + y * (2.0 / 7));
    const double middle = (2.0 / 9 + y * (2.0 / 11)) + y2 * (2.0 / 13 + y * (2.0 / 15));
    const double high = (2.0 / 17 + y * (2.0 / 19)) + y2 * (2.0 / 21);
    return s * (low + y4 * (middle + y4 * high));
}

} // namespace gr::ifc::kernel
