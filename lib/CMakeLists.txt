# SPDX-License-Identifier: GPL-3.0-or-later
# The core needs nothing but the standard library. It is shared, so that a process has one
# choice of code path.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS core/*.cc)
add_library(pulsetrain SHARED ${core_sources})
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
