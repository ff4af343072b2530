/* Reporting a failure to the caller. It is all inline, so that the CUDA plug-in has it too. */
#ifndef MPEM_CORE_ERROR_H
#define MPEM_CORE_ERROR_H

#include <mpem/mpem.h>

#include <stdarg.h>
#include <stdio.h>

static inline bool has_message(const mpem_error *error)
{
    return error && error->size >= offsetof(mpem_error, message) + sizeof error->message;
}

__attribute__((format(printf, 2, 3))) static inline void explain(mpem_error *error,
                                                                 const char *format, ...)
{
    if (!has_message(error))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

/* Adds a choice to a message that lists them: "...: a, b, c". */
static inline void explain_choice(mpem_error *error, size_t index, const char *name)
{
    if (!has_message(error))
        return;
    const mpem_error so_far = *error;
    explain(error, "%s%s %s", so_far.message, index ? "," : "", name);
}

/* Writes the message, if it is wanted, and yields the status: `return FAIL(error, status, ...)`. */
#define FAIL(error, status, ...) (explain(error, __VA_ARGS__), status)
#define REFUSE(error, ...) FAIL(error, MPEM_ERROR_ARGUMENT, __VA_ARGS__)
#define OUT_OF_MEMORY(error) FAIL(error, MPEM_ERROR_MEMORY, "out of memory")

#endif
