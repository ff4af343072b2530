# `cpack` makes mpem's .deb. The plug-in gets its own, so that mpem needs nothing of NVIDIA's.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mpem developers" CACHE STRING "The maintainer of the packages")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)

set(CPACK_COMPONENTS_ALL runtime development manual)
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME mpem)
set(CPACK_DEBIAN_MAIN_DESCRIPTION
    "A program and a C library for single-pixel cameras, block cameras and MRI.")
set(CPACK_DEBIAN_MAIN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS libopenblas0-openmp)

if(TARGET mpem-cuda)
    list(APPEND CPACK_COMPONENTS_ALL cuda)
    set(CPACK_DEBIAN_CUDA_PACKAGE_DEPENDS "mpem (= ${PROJECT_VERSION}), libstdc++6")
    set(CPACK_DEBIAN_CUDA_DESCRIPTION
        "The CUDA plug-in. It needs NVIDIA's driver, cuBLAS and cuFFT, from any source.")
endif()

include(CPack)
foreach(component runtime development manual)
    cpack_add_component(${component} GROUP main)
endforeach()
