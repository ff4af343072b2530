/* Every method. The first is the default. */
#include "core/method.h"

extern const method forest_method, mpem_method, linear_method;

const method *const methods[] = {&forest_method, &mpem_method, &linear_method, NULL};
