/* How reading or writing a file fails. */
#ifndef MPEM_IO_STATUS_H
#define MPEM_IO_STATUS_H

/* The values are the program's exit statuses. */
typedef enum io_status {
    IO_OK = 0,
    IO_FAILED = 1,   /* while running: a full disk, a read error, a missing module */
    IO_BAD_INPUT = 2 /* a missing, broken, ambiguous or oversized file; an impossible output */
} io_status;

/* One line of UTF-8 that names the file, the cause and the remedy. It is safe to print. */
typedef struct io_error {
    char message[1024];
} io_error;

__attribute__((format(printf, 2, 3))) void io_explain(io_error *error, const char *format, ...);

/* Each sets the message and gives the status, so that a failure is one `return`. */
#define io_refuse(error, ...) (io_explain(error, __VA_ARGS__), IO_BAD_INPUT)
#define io_fail(error, ...) (io_explain(error, __VA_ARGS__), IO_FAILED)

#endif
