/* What the CPU needs from each family of operators. */
#ifndef MPEM_CPU_OPERATOR_H
#define MPEM_CPU_OPERATOR_H

#include "cpu/cpu.h"
#include "cpu/pass.h"

typedef struct cpu_operator {
    /* Sets e->tables and fills e->data, from e->memory. False if memory runs out. */
    bool (*open)(engine *e);
    void (*close)(engine *e);   /* optional */
    void (*attach)(context *c); /* optional: sets c->scratch, from c->memory */
    /* Optional: how many items are worth taking at once, if more than one. */
    size_t (*items_together)(const engine *e);
    /* All passes go the same way. It need not keep the margin of `out` clear. */
    void (*apply)(context *c, pass *passes, size_t count);
    bool sequential; /* it runs the caller's code, which gets one thread of ours */
} cpu_operator;

extern const cpu_operator *const cpu_operators[FAMILY_COUNT];

#endif
