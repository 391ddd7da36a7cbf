# SPDX-License-Identifier: GPL-3.0-or-later
# The core's cases, which need no GNU Radio. scripts/sanitize and scripts/test-core run them.
find_package(doctest REQUIRED)
include(CMakeDependentOption)
# The cases in tests/tags ask the sanitizers how much memory is in use.
cmake_dependent_option(IFC_SANITIZE "Give the C++ tests sanitizers" ON "NOT IFC_BLOCKS" ON)

add_library(ifc-test-options INTERFACE)
target_include_directories(ifc-test-options INTERFACE . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(ifc-test-options INTERFACE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# Compiles the other arguments as one file, into the library TARGET.
function(add_test_unit target optimization)
    add_library(${target} OBJECT EXCLUDE_FROM_ALL ${ARGN})
    target_link_libraries(${target} PUBLIC ifc-test-options)
    target_compile_options(${target} PRIVATE ${optimization})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Builds lib/FOLDER again, as ifc-sanitized-FOLDER.
function(add_sanitized folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/${folder}/*.cc)
    add_test_unit(ifc-sanitized-${folder} -Og ${sources})
    set_target_properties(ifc-sanitized-${folder} PROPERTIES UNITY_BUILD_BATCH_SIZE 20)
    target_include_directories(ifc-sanitized-${folder} PRIVATE ${PROJECT_SOURCE_DIR}/lib/core)
    # clang-tidy meets these files in lib/ already.
    set_target_properties(ifc-sanitized-${folder} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

if(IFC_SANITIZE)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    target_compile_options(ifc-test-options INTERFACE ${sanitizers} -g1 -fno-omit-frame-pointer)
    target_compile_definitions(ifc-test-options INTERFACE _GLIBCXX_ASSERTIONS)
    target_link_options(ifc-test-options INTERFACE ${sanitizers})
    add_sanitized(core)
    target_link_libraries(ifc-sanitized-core PUBLIC ifc-coders)
    set(core ifc-sanitized-core)
else()
    set(core pulsetrain)
endif()

# doctest's own code builds far faster without the sanitizers.
add_library(ifc-test-main OBJECT EXCLUDE_FROM_ALL main.cc)
target_link_libraries(ifc-test-main PUBLIC doctest::doctest)

file(GLOB cases CONFIGURE_DEPENDS test_*.cc)
add_test_unit(ifc-core-cases -Og streams.cc ${cases})
target_link_libraries(ifc-core-cases PUBLIC doctest::doctest)

add_executable(ifc-core-tests EXCLUDE_FROM_ALL plain_transport.cc)
target_compile_options(ifc-core-tests PRIVATE -Og)
target_link_libraries(ifc-core-tests PRIVATE ifc-core-cases ifc-test-main ${core})
