# The Python package against the built library, and the binary interface that it relies on.

add_library(test_interface OBJECT interface.c)
target_include_directories(test_interface PRIVATE ${PROJECT_SOURCE_DIR}/include)

if(MPEM_SANITIZE)
    return() # Python cannot load such a library
endif()

set(environment
    PYTHONPATH=${PROJECT_SOURCE_DIR}/python
    PYTHONDONTWRITEBYTECODE=1
    MPEM_LIBRARY=$<TARGET_FILE:mpem_shared>
    MPEM=$<TARGET_FILE:mpem_program>
    CC=${CMAKE_C_COMPILER}
    OMP_WAIT_POLICY=passive)
if(TARGET mpem_cuda_emulated)
    list(APPEND environment MPEM_TEST_PLUGIN=$<TARGET_FILE:mpem_cuda_emulated>)
endif()

# tests/cli chose the interpreter.
add_test(NAME python
    COMMAND ${MPEM_TEST_PYTHON} -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python PROPERTIES LABELS python ENVIRONMENT "${environment}" TIMEOUT 600)
