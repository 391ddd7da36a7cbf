# SPDX-License-Identifier: GPL-3.0-or-later
# The kernels and the codec, built again with sanitizers. scripts/sanitize builds and runs this.
find_package(doctest REQUIRED)

add_library(ifc-sanitizers INTERFACE)
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
target_compile_options(ifc-sanitizers INTERFACE ${sanitizers} -g1 -fno-omit-frame-pointer)
target_compile_definitions(ifc-sanitizers INTERFACE _GLIBCXX_ASSERTIONS)
target_include_directories(ifc-sanitizers INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_link_options(ifc-sanitizers INTERFACE ${sanitizers})
target_link_libraries(ifc-sanitizers INTERFACE gnuradio::gnuradio-runtime)

foreach(part kernels codec)
    file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/lib/${part}/*.cc)
    add_library(ifc-sanitized-${part} OBJECT EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(ifc-sanitized-${part} PUBLIC ifc-sanitizers)
    target_compile_options(ifc-sanitized-${part} PRIVATE -O1)
    # clang-tidy meets these files in lib/ already.
    set_target_properties(ifc-sanitized-${part} PROPERTIES
        UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 EXPORT_COMPILE_COMMANDS OFF)
endforeach()

# doctest's own code builds far faster without the sanitizers.
add_library(ifc-test-main OBJECT EXCLUDE_FROM_ALL main.cc)
target_link_libraries(ifc-test-main PUBLIC doctest::doctest)

file(GLOB sources CONFIGURE_DEPENDS test_*.cc)
add_executable(ifc-cpp-tests EXCLUDE_FROM_ALL streams.cc ${sources})
target_compile_options(ifc-cpp-tests PRIVATE -Og)
target_compile_definitions(ifc-cpp-tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(ifc-cpp-tests PRIVATE
    ifc-sanitized-kernels ifc-sanitized-codec ifc-test-main)
set_target_properties(ifc-cpp-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
