/* Turns matio's variables, dense or sparse, into arrays. */
#include <string.h>

#include "io/convert.h"
#include "io/mat/mat.h"
#include "io/order.h"
#include "io/unicode.h"

static const mat_type types[] = {
    [IO_BOOL] = {MAT_C_UINT8, MAT_T_UINT8},         [IO_UINT8] = {MAT_C_UINT8, MAT_T_UINT8},
    [IO_INT8] = {MAT_C_INT8, MAT_T_INT8},           [IO_UINT16] = {MAT_C_UINT16, MAT_T_UINT16},
    [IO_INT16] = {MAT_C_INT16, MAT_T_INT16},        [IO_UINT32] = {MAT_C_UINT32, MAT_T_UINT32},
    [IO_INT32] = {MAT_C_INT32, MAT_T_INT32},        [IO_UINT64] = {MAT_C_UINT64, MAT_T_UINT64},
    [IO_INT64] = {MAT_C_INT64, MAT_T_INT64},        [IO_FLOAT32] = {MAT_C_SINGLE, MAT_T_SINGLE},
    [IO_FLOAT64] = {MAT_C_DOUBLE, MAT_T_DOUBLE},    [IO_COMPLEX64] = {MAT_C_SINGLE, MAT_T_SINGLE},
    [IO_COMPLEX128] = {MAT_C_DOUBLE, MAT_T_DOUBLE},
};

mat_type mat_type_of(io_type type)
{
    return types[type];
}

static bool find_class(const matvar_t *variable, io_type *type)
{
    enum matio_classes dense = variable->class_type != MAT_C_SPARSE ? variable->class_type
                               : variable->isLogical                ? MAT_C_UINT8
                                                                    : MAT_C_DOUBLE;
    for (*type = IO_UINT8; *type <= IO_FLOAT64; ++*type)
        if (types[*type].class_type == dense) {
            if (variable->isComplex)
                *type = *type == IO_FLOAT32 ? IO_COMPLEX64 : IO_COMPLEX128;
            else if (variable->isLogical && *type == IO_UINT8)
                *type = IO_BOOL;
            return true;
        }
    return false;
}

static const char *name_class(enum matio_classes class_type)
{
    switch (class_type) {
    case MAT_C_CHAR:
        return "text";
    case MAT_C_CELL:
        return "a cell array";
    case MAT_C_STRUCT:
        return "a struct";
    case MAT_C_FUNCTION:
        return "a function handle";
    default:
        return "a MATLAB object";
    }
}

io_entry mat_describe(const matvar_t *variable)
{
    io_entry entry = {.kind = IO_OTHER, .what = name_class(variable->class_type)};
    if (!variable->dims || variable->rank < 1)
        return entry;
    if (variable->class_type == MAT_C_CHAR && variable->rank == 2 && variable->dims[0] <= 1)
        entry.kind = IO_STRING;
    io_type type;
    if (!find_class(variable, &type))
        return entry;
    if (variable->rank > IO_MAX_RANK)
        return (io_entry){.kind = IO_OTHER, .what = "an array of more than 16 dimensions"};
    entry = (io_entry){.type = type, .rank = variable->rank};
    memcpy(entry.shape, variable->dims, variable->rank * sizeof *variable->dims);
    return entry;
}

/* The real and imaginary parts that matio holds, in whatever type they were stored. */
typedef struct parts {
    io_array part[2];
    int count;
} parts;

static bool find_parts(const matvar_t *variable, void *data, size_t count, parts *p)
{
    const mat_complex_split_t *split = data;
    p->count = variable->isComplex ? 2 : 1;
    io_type type = IO_UINT8;
    while (type <= IO_FLOAT64 && types[type].data_type != variable->data_type)
        type++;
    if (!data || type > IO_FLOAT64)
        return false;
    for (int i = 0; i < p->count; i++) {
        p->part[i] = (io_array){.type = type, .rank = 1, .shape = {count}};
        p->part[i].data = p->count == 1 ? data : i ? split->Im : split->Re;
        if (!p->part[i].data)
            return false;
    }
    return true;
}

static void copy_element(const parts *p, size_t from, io_array *array, size_t to)
{
    size_t size = io_type_size(array->type) / p->count;
    for (int i = 0; i < p->count; i++) {
        const io_array *part = &p->part[i];
        char *out = (char *)array->data + (to * p->count + i) * size;
        double value = 0;
        io_error cannot_happen;
        if (types[part->type].data_type == types[array->type].data_type) {
            memcpy(out, (const char *)part->data + from * size, size);
            continue;
        }
        io_copy_as(part, from, 1, IO_FLOAT64, &value, &cannot_happen);
        if (size == sizeof value)
            memcpy(out, &value, sizeof value);
        else
            *out = (char)(value != 0); /* a sparse logical */
    }
}

static bool take_dense(const matvar_t *variable, io_array *array)
{
    parts p;
    size_t count = io_array_count(array);
    if (!find_parts(variable, variable->data, count, &p) ||
        types[p.part[0].type].class_type != variable->class_type ||
        variable->nbytes < count * io_type_size(p.part[0].type))
        return false;
    if (p.count == 1)
        memcpy(array->data, variable->data, count * io_type_size(array->type));
    for (size_t i = 0; p.count == 2 && i < count; i++)
        copy_element(&p, i, array, i);
    return true;
}

/* Column `col` has the entries from jc[col] to jc[col + 1], in the rows that `ir` gives. */
static bool take_sparse(const matvar_t *variable, io_array *array)
{
    const mat_sparse_t *sparse = variable->data;
    size_t rows = array->shape[0], cols = array->shape[1];
    if (!sparse || array->rank != 2 || !sparse->jc || sparse->njc != cols + 1)
        return false;
    if (!sparse->jc[cols])
        return true;
    parts p;
    if (!sparse->ir || !find_parts(variable, sparse->data, sparse->ndata, &p))
        return false;
    for (size_t col = 0; col < cols; col++)
        for (size_t k = sparse->jc[col]; k < sparse->jc[col + 1]; k++) {
            if (k >= sparse->nir || k >= sparse->ndata || sparse->ir[k] >= rows)
                return false;
            copy_element(&p, k, array, sparse->ir[k] * cols + col);
        }
    return true;
}

io_status mat_take_values(const matvar_t *variable, io_array *array, io_error *error)
{
    bool is_sparse = variable->class_type == MAT_C_SPARSE;
    if (!(is_sparse ? take_sparse(variable, array) : take_dense(variable, array)))
        return io_damaged(array->name, "its values do not match its header", error);
    return is_sparse ? IO_OK : io_from_column_major(array, error);
}

io_status mat_take_string(const matvar_t *variable, io_array *array, io_error *error)
{
    /* Characters come as UTF-8, or as units of 16 bits, which take up to 3 bytes each. */
    size_t bytes = variable->data ? variable->nbytes : 0;
    *array->shape = bytes / 2 * 3 + 1;
    array->type = IO_UINT8;
    array->rank = 1;
    io_status status = io_array_allocate(array, error);
    if (status || !bytes)
        return status;
    if (variable->data_size != 2)
        memcpy(array->data, variable->data, bytes);
    char *out = array->data;
    for (size_t i = 0; variable->data_size == 2 && i < bytes / 2; i++)
        out += io_put_utf8(((const uint16_t *)variable->data)[i], out);
    return IO_OK;
}
