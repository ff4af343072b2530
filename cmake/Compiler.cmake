# The language standards, warnings and output folders that every target shares.

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(host $<COMPILE_LANGUAGE:C,CXX>)
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
add_compile_options("$<${host}:-Wall;-Wextra;-Wshadow;-Wvla>")
# Strict C11 would turn fused multiply-add off, and errno would keep sqrt from being vectorised.
add_compile_options("$<$<COMPILE_LANGUAGE:C>:-ffp-contract=fast;-fno-math-errno>")
add_link_options(LINKER:--as-needed)

if(MPEM_WERROR)
    add_compile_options($<${host}:-Werror>)
endif()

if(MPEM_SANITIZE)
    add_compile_options("$<${host}:-fsanitize=${MPEM_SANITIZE};-fno-sanitize-recover=all;-O1;-g1>")
    add_link_options(-fsanitize=${MPEM_SANITIZE})
endif()
