/* Sends images to the writers, through a range of grey levels where the format is PNG. */
#include "cli/output.h"

#include <string.h>

#include "io/convert.h"

static io_array with_batch_axis(io_array item, size_t items)
{
    if (items) {
        memmove(item.shape + 1, item.shape, item.rank++ * sizeof *item.shape);
        item.shape[0] = items;
    }
    return item;
}

/* A PNG of one channel is grey. */
static io_array as_picture(io_array item)
{
    if (item.colour && item.shape[item.rank - 1] == 1) {
        item.colour = false;
        item.rank--;
    }
    return item;
}

static file_path file_of(const output *self, size_t item)
{
    return self->file_per_item ? destination_item_file(self->to, self->input, item, self->items)
                               : destination_file(self->to, self->input);
}

outcome output_open(output *self)
{
    file_path shared = destination_file(self->to, self->input);
    const char *format = io_output_format(shared.text);
    self->is_png = strcmp(format, "png") == 0;
    self->file_per_item =
        self->items && self->to->extension && (self->is_png || strcmp(format, "tiff") == 0);
    if (self->is_png && self->items && !self->file_per_item)
        return refuse(
            "%s cannot hold %zu images; write a picture each with -o FOLDER --format png, "
            "or one file with .npy, .mat or .tif",
            shared.text, self->items);

    outcome result = OUTCOME_DONE;
    for (size_t item = 0; !result && self->file_per_item && item < self->items; item++)
        result = destination_check_item_file(self->to, file_of(self, item).text);
    if (result)
        return result;

    io_error error;
    io_array layout = self->file_per_item ? self->item : with_batch_axis(self->item, self->items);
    if (self->is_png) {
        layout = as_picture(layout);
        layout.type = IO_UINT8;
    }
    io_status status = io_check_output(file_of(self, 0).text, &layout, &error);
    if (!status && self->items && !self->file_per_item)
        status = io_writer_create(shared.text, &layout, &self->writer, &error);
    return outcome_of_io(status, &error);
}

static io_status write_file(const output *self, const char *path, void *values, io_error *error)
{
    io_array image = self->is_png ? as_picture(self->item) : self->item, picture = {0};
    image.data = values;
    if (!self->is_png)
        return io_write(path, &image, error);

    io_status status =
        io_quantize(&image, self->range.low, self->range.high, self->depth, &picture, error);
    if (!status)
        status = io_write(path, &picture, error);
    io_array_destroy(&picture);
    return status;
}

outcome output_put(output *self, void *values, bool wanted)
{
    io_error error;
    io_status status = IO_OK;
    if (self->writer)
        status = io_writer_append(self->writer, values, io_array_count(&self->item), &error);
    else if (wanted)
        status = write_file(self, file_of(self, self->written).text, values, &error);
    self->written++;
    return outcome_of_io(status, &error);
}

outcome output_commit(output *self)
{
    io_error error;
    return outcome_of_io(self->writer ? io_writer_commit(self->writer, &error) : IO_OK, &error);
}

void output_close(output *self)
{
    io_writer_destroy(self->writer);
    self->writer = NULL;
}

file_path output_name(const output *self)
{
    if (!self->file_per_item)
        return destination_file(self->to, self->input);
    file_path folder;
    snprintf(folder.text, sizeof folder.text, "%s", self->to->path);
    return folder;
}
