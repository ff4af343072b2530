/* Composes messages that stay one line of text, whatever names a file holds. */
#include "io/status.h"

#include <stdarg.h>
#include <stdio.h>

#include "io/unicode.h"

void io_explain(io_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);

    for (char *at = error->message; *at;) {
        size_t length = io_printable_length(at);
        if (length)
            at += length;
        else
            *at++ = '?';
    }
}
