# SPDX-License-Identifier: GPL-3.0-or-later
# A SoapySDR module, alone in modules/ so that SOAPY_SDR_PLUGIN_PATH can name that folder.
# It builds by itself, or as part of gr-ifc with IFC_BUILD_TESTS.
cmake_minimum_required(VERSION 3.18)
project(ifc-replay LANGUAGES CXX)

find_package(SoapySDR 0.8 CONFIG REQUIRED)

add_library(ifc_replay MODULE replay.cc)
target_link_libraries(ifc_replay PRIVATE SoapySDR)
target_compile_options(ifc_replay PRIVATE -Wall -Wextra)
set_target_properties(ifc_replay PROPERTIES
    CXX_STANDARD 17 LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/modules)
