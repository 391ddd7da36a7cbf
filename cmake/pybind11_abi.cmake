# SPDX-License-Identifier: GPL-3.0-or-later
# Two pybind11 modules know each other's classes only if they look them up under the same name:
#     __pybind11_internals_v VERSION TAG __
# VERSION is that of pybind11's own structures. TAG names the compiler, unless a packager has
# changed it, as conda-forge does. This gives TARGET the tag that GNU Radio's module has, and
# the version to check against.
function(share_gnuradios_classes target)
    get_target_property(headers gnuradio::gnuradio-runtime INTERFACE_INCLUDE_DIRECTORIES)
    list(GET headers 0 headers)
    string(REPLACE ":" ";" folders "$ENV{PYTHONPATH}")
    list(PREPEND folders "${headers}/../lib*/python3*/*-packages")
    foreach(folder ${folders})
        file(GLOB modules "${folder}/gnuradio/gr/gr_python*.so")
        foreach(module ${modules})
            file(STRINGS ${module} name REGEX "__pybind11_internals_v[0-9]+.*__$" LIMIT_COUNT 1)
            if(name MATCHES "__pybind11_internals_v([0-9]+)(.*)__$")
                target_compile_definitions(${target} PRIVATE
                    IFC_GNURADIO_INTERNALS=${CMAKE_MATCH_1}
                    PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_2}" PYBIND11_STDLIB="" PYBIND11_BUILD_ABI="")
                return()
            endif()
        endforeach()
    endforeach()
    message(WARNING "GNU Radio's Python module was not found, so the bindings may not suit it. "
        "If they do not import, configure again with its folder on PYTHONPATH.")
endfunction()
