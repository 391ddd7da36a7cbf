# SPDX-License-Identifier: GPL-3.0-or-later
# find_package(gnuradio-ifc) gives the target gnuradio::gnuradio-ifc.
include(CMakeFindDependencyMacro)
if(NOT TARGET gnuradio::gnuradio-runtime)
    find_dependency(Gnuradio 3.10)
endif()
find_dependency(pulsetrain HINTS ${CMAKE_CURRENT_LIST_DIR}/../pulsetrain)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-ifcTargets.cmake)
