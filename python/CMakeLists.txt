# SPDX-License-Identifier: GPL-3.0-or-later
# The blocks must use GNU Radio's own pybind11: another version does not know its base classes.
# pulsetrain's kernels use it too, unless pip has brought a newer one, which NumPy 2 needs.
if(IFC_BLOCKS OR NOT SKBUILD)
    find_package(pybind11 REQUIRED)
    set(python_headers ${PYTHON_INCLUDE_DIRS} ${Python_INCLUDE_DIRS})
    set(pybind11_headers ${pybind11_INCLUDE_DIR})
endif()
if(SKBUILD)
    execute_process(COMMAND ${Python_EXECUTABLE} -c "import pybind11; print(pybind11.get_include())"
        OUTPUT_VARIABLE pybind11_headers OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
    if(failed)
        message(FATAL_ERROR "The build needs the Python package pybind11: pip install pybind11")
    endif()
    set(python_headers ${Python_INCLUDE_DIR})
    set(PYTHON_MODULE_EXTENSION .${SKBUILD_SOABI}${CMAKE_SHARED_MODULE_SUFFIX})
endif()

# Builds FOLDER/bindings into the module TARGET. In the build tree it lies in an importable
# PACKAGE, which is linked to the sources so that edits need no build.
function(add_bindings target folder package pybind11)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/bindings/*.cc)
    add_library(${target} MODULE ${sources})
    target_include_directories(${target} PRIVATE bindings)
    target_include_directories(${target} SYSTEM PRIVATE ${pybind11} ${python_headers})
    if(APPLE) # Python's own symbols come from the interpreter that loads the module
        target_link_options(${target} PRIVATE LINKER:-undefined,dynamic_lookup)
    endif()
    # The bindings do no per-pulse work, and compile much faster this way.
    target_compile_options(${target} PRIVATE -O1)
    target_precompile_headers(${target} PRIVATE
        ${ARGN} <pybind11/pybind11.h> <pybind11/numpy.h> <pybind11/stl.h>)

    set(package_dir ${CMAKE_CURRENT_BINARY_DIR}/${package})
    set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package_dir}
        PREFIX "" SUFFIX ${PYTHON_MODULE_EXTENSION} CXX_VISIBILITY_PRESET hidden)
    file(MAKE_DIRECTORY ${package_dir})
    file(GLOB links ${package_dir}/*)
    foreach(link ${links})
        if(IS_SYMLINK ${link}) # its source may have gone
            file(REMOVE ${link})
        endif()
    endforeach()
    set(source_dir ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
    file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${source_dir} ${folder}/*)
    list(REMOVE_ITEM entries bindings __pycache__)
    foreach(entry ${entries})
        file(CREATE_LINK ${source_dir}/${entry} ${package_dir}/${entry} SYMBOLIC)
    endforeach()
endfunction()

add_bindings(kernels pulsetrain pulsetrain ${pybind11_headers})
target_link_libraries(kernels PRIVATE pulsetrain)
target_compile_definitions(kernels PRIVATE IFC_VERSION="${PROJECT_VERSION}")

if(IFC_BLOCKS)
    add_bindings(_ifc ifc gnuradio/ifc ${pybind11_INCLUDE_DIR} <gnuradio/block.h>)
    target_link_libraries(_ifc PRIVATE gnuradio-ifc)
    include(${PROJECT_SOURCE_DIR}/cmake/pybind11_abi.cmake)
    share_gnuradios_classes(_ifc)
endif()
