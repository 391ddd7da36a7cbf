# SPDX-License-Identifier: GPL-3.0-or-later
# The core needs only the standard library, and two coders for its files. It is shared, so that a
# process has one choice of code path.
add_library(ifc-coders INTERFACE)
foreach(coder zstd:zstd.h FLAC:FLAC/stream_encoder.h)
    string(REPLACE ":" ";" coder ${coder})
    list(GET coder 0 name)
    list(GET coder 1 header)
    find_library(${name}_LIBRARY ${name})
    find_path(${name}_INCLUDE_DIR ${header})
    if(NOT ${name}_LIBRARY OR NOT ${name}_INCLUDE_DIR)
        message(FATAL_ERROR "The build needs zstd and FLAC, with their headers. "
            "Debian: apt install libzstd-dev libflac-dev; conda: zstd and libflac")
    endif()
    target_link_libraries(ifc-coders INTERFACE ${${name}_LIBRARY})
    target_include_directories(ifc-coders SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
endforeach()
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS core/*.cc)
add_library(pulsetrain SHARED ${core_sources})
target_link_libraries(pulsetrain PRIVATE $<BUILD_INTERFACE:ifc-coders>)
if(NOT APPLE) # where it is the default
    target_link_options(pulsetrain PRIVATE LINKER:--no-undefined)
endif()
target_precompile_headers(pulsetrain PRIVATE <algorithm> <array> <cmath> <deque> <functional>
    <memory> <numeric> <optional> <stdexcept> <string> <vector>)
set(libraries pulsetrain)

if(IFC_BLOCKS)
    file(GLOB_RECURSE block_sources CONFIGURE_DEPENDS tags/*.cc blocks/*.cc)
    add_library(gnuradio-ifc SHARED ${block_sources})
    add_library(gnuradio::gnuradio-ifc ALIAS gnuradio-ifc)
    target_link_libraries(gnuradio-ifc PUBLIC pulsetrain gnuradio::gnuradio-runtime)
    target_precompile_headers(gnuradio-ifc PRIVATE <gnuradio/block.h> <gnuradio/io_signature.h>)
    target_include_directories(gnuradio-ifc PRIVATE blocks)
    list(APPEND libraries gnuradio-ifc)
endif()

foreach(library ${libraries})
    target_include_directories(${library} PRIVATE core PUBLIC
        $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
        $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    if(NOT APPLE) # where it is the default
        target_compile_options(${library} PRIVATE -fno-semantic-interposition)
    endif()
    target_compile_features(${library} INTERFACE cxx_std_17)
    if(NOT SKBUILD) # a wheel cannot hold the links
        set_target_properties(${library} PROPERTIES
            VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    endif()
endforeach()
