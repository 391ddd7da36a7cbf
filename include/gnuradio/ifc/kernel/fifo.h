// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <type_traits>

namespace gr::ifc::kernel {

//! realloc() for large arrays. \throws std::bad_alloc and leaves \p block as it was.
void* grow_block(void* block, size_t bytes);

/*!
 * \brief A contiguous queue of plain values.
 *
 * Unlike std::vector it lends uninitialised room at the back and drops from the front
 * in constant time, which is what a streaming kernel needs.
 */
template <class T>
class fifo
{
    static_assert(std::is_trivially_copyable_v<T>);

public:
    size_t size() const { return d_tail - d_head; }
    bool empty() const { return d_tail == d_head; }
    T* begin() { return d_store.get() + d_head; }
    T* end() { return d_store.get() + d_tail; }
    const T* begin() const { return d_store.get() + d_head; }
    const T* end() const { return d_store.get() + d_tail; }
    T& operator[](size_t i) { return begin()[i]; }
    const T& operator[](size_t i) const { return begin()[i]; }
    const T& back() const { return end()[-1]; }

    //! Room for \p n more values. Those written count once commit() is called.
    T* room(size_t n)
    {
        if (d_tail + n > d_capacity) {
            make_room(n);
        }
        return end();
    }
    void commit(size_t n) { d_tail += n; }

    void push(T value)
    {
        *room(1) = value;
        commit(1);
    }
    void append(const T* values, size_t n)
    {
        std::copy_n(values, n, room(n));
        commit(n);
    }

    //! Remove the first \p n values.
    void drop(size_t n)
    {
        d_head += n;
        if (empty()) {
            d_head = d_tail = 0;
        }
    }
    //! Keep only the first \p n values.
    void truncate(size_t n) { d_tail = d_head + n; }

private:
    struct deleter {
        void operator()(T* p) const { std::free(p); }
    };

    [[gnu::noinline]] void make_room(size_t n)
    {
        if (d_head > 0) {
            std::memmove(d_store.get(), begin(), size() * sizeof(T));
            d_tail -= d_head;
            d_head = 0;
        }
        if (2 * (d_tail + n) > d_capacity) {
            const size_t capacity = std::max<size_t>(2 * (d_tail + n), 64);
            void* grown = grow_block(d_store.get(), capacity * sizeof(T));
            static_cast<void>(d_store.release()); // NOLINT: grow_block has taken it
            d_store.reset(static_cast<T*>(grown));
            d_capacity = capacity;
        }
    }

    std::unique_ptr<T, deleter> d_store;
    size_t d_head = 0;
    size_t d_tail = 0;
    size_t d_capacity = 0;
};

} // namespace gr::ifc::kernel
