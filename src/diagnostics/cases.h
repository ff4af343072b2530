/* The small built-in problems on which stages are checked. */
#ifndef MPEM_DIAGNOSTICS_CASES_H
#define MPEM_DIAGNOSTICS_CASES_H

#include "core/operator.h"
#include "core/wavelet.h"

enum {
    CASE_COMPLEX = 1 << 0,
    CASE_COMPLEX_PATTERNS = 1 << 1,
    CASE_REAL_IMAGE = 1 << 2,
    CASE_REPEATS = 1 << 3, /* an index in no order, with repeats, in place of a mask */
    CASE_COILS = 1 << 4
};

typedef struct check_case {
    const char *kind;
    size_t rows, cols; /* a signal has no rows */
    unsigned features;
    unsigned stages; /* the STAGES_ groups to run besides the operator's */
    int levels, taps;
} check_case;

/* Ends with a case of no kind. */
extern const check_case check_cases[];

/* The case must outlive the operator. */
mpem_status case_operator(mpem_operator **op, const check_case *c, mpem_error *error);
wavelet case_wavelet(const check_case *c);
void case_name(char *name, size_t size, const check_case *c);

#endif
