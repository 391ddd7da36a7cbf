# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-ifc VERSION 1.2.0 LANGUAGES CXX C
        DESCRIPTION "Signal processing on integrate-and-fire pulse trains")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/blocks_option.cmake)

# Pulse times rely on IEEE rounding: never -ffast-math, and no multiply-add that only some
# processors would fuse. The last three change no result, and let loops become vector code.
add_compile_options(-Wall -Wextra -Werror=switch
    -ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd)
if(CMAKE_SIZEOF_VOID_P LESS 8) # or a recording would end at 2 GB
    add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()

add_subdirectory(lib)
if(IFC_PYTHON)
    add_subdirectory(python)
endif()

# Most of the time that the blocks and bindings take goes on GNU Radio's and pybind11's headers.
option(IFC_UNITY_BUILD "Compile the blocks and the bindings as one file each, to build once" OFF)
if(IFC_UNITY_BUILD AND IFC_PYTHON)
    set_target_properties(kernels ${block_targets} PROPERTIES
        UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 DISABLE_PRECOMPILE_HEADERS ON)
endif()

if(NOT SKBUILD)
    include(cmake/install_libraries.cmake)
endif()
if(IFC_PYTHON)
    include(cmake/install.cmake)
endif()
if(IFC_BLOCKS AND NOT SKBUILD)
    include(cmake/deb.cmake)
endif()

option(IFC_BUILD_TESTS "Build the programs and modules that some tests need" OFF)
if(IFC_BUILD_TESTS)
    add_subdirectory(tests/core)
    if(IFC_BLOCKS)
        add_subdirectory(tests/tags)
        add_subdirectory(tests/soapy)
    endif()
endif()
