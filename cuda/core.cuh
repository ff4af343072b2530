/* The library's C headers, as C++ sees them. */
#pragma once

#include <cuda_runtime.h>

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* C compares a double with an enumerator freely, which C++20 frowns on. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-enum-float-conversion"
extern "C" {
#include "core/backend.h"
#include "core/error.h"
#include "core/forest_stages.h"
#include "core/sampling.h"
#include "core/sum_product.h"
#include "core/tile_transform.h"
}
#pragma GCC diagnostic pop
