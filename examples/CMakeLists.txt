# A project of its own, which builds the C example against an installed mpem.
cmake_minimum_required(VERSION 3.22)
project(mpem_example LANGUAGES C)

find_package(mpem 0.1 REQUIRED)
add_executable(callback callback.c)
target_link_libraries(callback PRIVATE mpem::mpem)
