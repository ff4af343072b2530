find_package(PNG REQUIRED)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)

# What every format builds on. It keeps no state, so each module can carry its own copy.
add_library(mpem_io_base STATIC
    array.c codec.c convert.c npy.c npy_header.c order.c picture.c status.c storage.c unicode.c)
cmake_path(GET CMAKE_CURRENT_SOURCE_DIR PARENT_PATH sources)
target_include_directories(mpem_io_base PUBLIC ${sources})
target_link_libraries(mpem_io_base PUBLIC m)

add_library(mpem_io STATIC
    format.c output.c path.c read.c write.c
    cfl.c folder.c npz.c png.c pnm.c
    text/dialect.c text/lines.c text/losses.c text/number.c text/table.c text/text.c)
target_link_libraries(mpem_io
    PUBLIC mpem_io_base
    PRIVATE PNG::PNG PkgConfig::DEFLATE ${CMAKE_DL_LIBS})

# A format whose library is slow to load is a module, opened when such a file is met.
#
# mpem_io_module(<name> <pkg-config packages> <source>...)
function(mpem_io_module name packages)
    pkg_check_modules(IO_${name} REQUIRED IMPORTED_TARGET ${packages})
    add_library(mpem-${name} MODULE ${ARGN})
    target_link_libraries(mpem-${name} PRIVATE mpem_io_base PkgConfig::IO_${name})
    set_target_properties(mpem-${name} PROPERTIES
        PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/mpem)
    add_dependencies(mpem_io mpem-${name})
endfunction()

mpem_io_module(hdf5 hdf5 hdf5/dataset.c hdf5/read.c)
mpem_io_module(jpeg libjpeg jpeg.c)
mpem_io_module(mat "hdf5;matio;zlib"
    hdf5/dataset.c mat/framing.c mat/read.c mat/variable.c mat/version_7_3.c mat/write.c)
mpem_io_module(tiff libtiff-4 tiff/page.c tiff/read.c tiff/write.c)
mpem_io_module(zip libzip zip.c)
