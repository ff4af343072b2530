/* Moves values between C order and the column-major order of Fortran, MATLAB and BART. */
#ifndef MPEM_IO_ORDER_H
#define MPEM_IO_ORDER_H

#include "io/array.h"

/* The array has its right shape, but its values lie column-major. Puts them in C order. */
io_status io_from_column_major(io_array *array, io_error *error);

/* Makes a new array of the same shape whose values lie column-major. */
io_status io_to_column_major(const io_array *array, io_array *copy, io_error *error);

#endif
