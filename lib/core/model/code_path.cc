// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/code_path.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <iostream>
#include <stdexcept>

namespace gr::ifc::kernel {

namespace {

code_path code_path_named(const std::string& name)
{
    const std::vector<std::string> names = code_paths();
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end()) {
        std::string list;
        for (const std::string& known : names) {
            list += (list.empty() ? "" : ", ") + known;
        }
        throw std::invalid_argument("kernels must be one of " + list +
                                    " on this processor, not \"" + name + '"');
    }
    return static_cast<code_path>(found - names.begin());
}

std::atomic<code_path>& chosen_code_path()
{
    static std::atomic<code_path> chosen = [] {
        if (const char* name = std::getenv("IFC_KERNELS"); name && *name) {
            try {
                return code_path_named(name);
            } catch (const std::invalid_argument& fault) {
                std::cerr << "gr-ifc: IFC_KERNELS is ignored: " << fault.what() << '\n';
            }
        }
        return code_path_named(code_paths().back());
    }();
    return chosen;
}

} // namespace

std::vector<std::string> code_paths()
{
    std::vector<std::string> names = { "plain", "baseline" };
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        names.emplace_back("avx2");
        if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512bw")) {
            names.emplace_back("avx512");
        }
    }
#endif
    return names;
}

code_path current_code_path()
{
    return chosen_code_path().load(std::memory_order_relaxed);
}

void use_code_path(const std::string& name)
{
    chosen_code_path() = code_path_named(name);
}

} // namespace gr::ifc::kernel
