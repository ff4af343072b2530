/* Reporting a failure to the caller. */
#ifndef MPEM_CORE_ERROR_H
#define MPEM_CORE_ERROR_H

#include <mpem/mpem.h>

#include <stdarg.h>
#include <stdio.h>

/* Inline, so that the CUDA plug-in has it too. */
__attribute__((format(printf, 2, 3))) static inline void explain(mpem_error *error,
                                                                 const char *format, ...)
{
    if (!error || error->size < offsetof(mpem_error, message) + sizeof error->message)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

/* Writes the message, if it is wanted, and yields the status: `return FAIL(error, status, ...)`. */
#define FAIL(error, status, ...) (explain(error, __VA_ARGS__), status)
#define REFUSE(error, ...) FAIL(error, MPEM_ERROR_ARGUMENT, __VA_ARGS__)
#define OUT_OF_MEMORY(error) FAIL(error, MPEM_ERROR_MEMORY, "out of memory")

#endif
