# SPDX-License-Identifier: GPL-3.0-or-later
# The core's cases with the tag codec for their transport, and the codec's own cases.
# scripts/sanitize builds and runs this.
add_sanitized(tags)
target_link_libraries(ifc-sanitized-tags PUBLIC gnuradio::gnuradio-runtime)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(ifc-tag-tests EXCLUDE_FROM_ALL ${sources})
target_compile_options(ifc-tag-tests PRIVATE -Og)
target_link_libraries(ifc-tag-tests PRIVATE
    ifc-core-cases ifc-test-main ifc-sanitized-core ifc-sanitized-tags)
set_target_properties(ifc-tag-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
