# SPDX-License-Identifier: GPL-3.0-or-later
# A user's project with no GNU Radio, which scripts/test-installs builds against the core alone.
cmake_minimum_required(VERSION 3.18)
project(program CXX)
find_package(pulsetrain 1.0 REQUIRED)
add_executable(program main.cc)
target_link_libraries(program pulsetrain::pulsetrain)
