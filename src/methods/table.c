/* Every method. */
#include "core/method.h"

extern const method forest_method, mpem_method, turbo_amp_method, vb_method, gpsr_method,
    fpc_as_method, niht_method, mb_iht_method, linear_method;

const method *const methods[] = {
    &forest_method, &mpem_method, &turbo_amp_method, &vb_method,     &gpsr_method,
    &fpc_as_method, &niht_method, &mb_iht_method,    &linear_method, NULL};
