# SPDX-License-Identifier: GPL-3.0-or-later
# The kernels need nothing but the standard library.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cc)
add_library(ifc-kernels OBJECT ${kernel_sources})
target_include_directories(ifc-kernels PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_compile_options(ifc-kernels PRIVATE -fno-semantic-interposition)

file(GLOB block_sources CONFIGURE_DEPENDS codec/*.cc blocks/*.cc)
add_library(gnuradio-ifc SHARED ${block_sources} $<TARGET_OBJECTS:ifc-kernels>)
add_library(gnuradio::gnuradio-ifc ALIAS gnuradio-ifc)
target_include_directories(gnuradio-ifc PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gnuradio-ifc PUBLIC gnuradio::gnuradio-runtime)
target_compile_options(gnuradio-ifc PRIVATE -fno-semantic-interposition)
target_precompile_headers(gnuradio-ifc PRIVATE <gnuradio/block.h> <gnuradio/io_signature.h>)
target_compile_features(gnuradio-ifc INTERFACE cxx_std_17)
if(NOT SKBUILD) # a wheel cannot hold the links
    set_target_properties(gnuradio-ifc PROPERTIES
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()
