# SPDX-License-Identifier: GPL-3.0-or-later
# GNU Radio's own pybind11 must be used: another version does not know its base classes.
find_package(pybind11 REQUIRED)

file(GLOB binding_sources CONFIGURE_DEPENDS ifc/bindings/*.cc)
pybind11_add_module(_ifc NO_EXTRAS ${binding_sources})
target_link_libraries(_ifc PRIVATE gnuradio-ifc)
target_compile_definitions(_ifc PRIVATE IFC_VERSION="${PROJECT_VERSION}")
# The bindings do no per-pulse work, and compile much faster this way.
target_compile_options(_ifc PRIVATE -O1)
target_precompile_headers(_ifc PRIVATE
    <gnuradio/block.h> <pybind11/pybind11.h> <pybind11/numpy.h> <pybind11/stl.h>)

# An importable package in the build tree, linked to the sources so that edits need no build.
set(package_dir ${CMAKE_CURRENT_BINARY_DIR}/gnuradio/ifc)
set_target_properties(_ifc PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package_dir})
file(MAKE_DIRECTORY ${package_dir})
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/ifc ifc/*)
list(REMOVE_ITEM entries bindings __pycache__)
foreach(entry ${entries})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/ifc/${entry} ${package_dir}/${entry} SYMBOLIC)
endforeach()
