/* Reads items into a piece, solves the piece, writes it out, and starts the next. */
#include "cli/solver.h"

#include <stdlib.h>
#include <string.h>

#include "cli/clock.h"

/* The images of a piece. Enough to keep every core or a GPU busy, and small beside any memory. */
enum { PIECE_BYTES = 32 << 20, MOST_PIECE_ITEMS = 4096 };

/* The library solves planes: one channel of one item each. */
typedef struct solver {
    problem *input;
    mpem_options options;
    double noise; /* --noise, as it is in the operator's measurements */
    output *images, *states;
    report *results;
    progress *bar;
    double bar_from, bar_to;
    double mark; /* when the stage being timed began */

    mpem_operator *op;
    mpem_plan *plan;
    size_t y_floats, image_floats; /* in a plane */
    int grid_points;

    size_t channels, items, capacity; /* the capacity of a piece, in items */
    size_t first, filled;             /* the items that are in it */
    float *y, *planes, *truth;
    float *interleaved; /* one image with its channels last */
    uint8_t *maps;      /* of states: a piece's, and then room to interleave one item's */
    mpem_result *outcomes;
    mpem_grid_point *grid;
    char **failures; /* for each item of the piece: why it cannot be solved, or NULL */

    size_t failed;
    outcome worst; /* among the failed items: OUTCOME_REFUSED if only the input was at fault */
} solver;

static void release_plan(solver *self)
{
    mpem_plan_destroy(self->plan);
    mpem_operator_destroy(self->op);
    free(self->y);
    free(self->grid);
    self->plan = NULL;
    self->op = NULL;
    self->y = NULL;
    self->grid = NULL;
}

static void release(solver *self)
{
    release_plan(self);
    for (size_t i = 0; self->failures && i < self->capacity; i++)
        free(self->failures[i]);
    free(self->failures);
    free(self->outcomes);
    free(self->maps);
    free(self->interleaved);
    free(self->truth);
    free(self->planes);
}

static outcome allocate_piece(solver *self)
{
    size_t item_bytes = self->channels * self->image_floats * sizeof(float);
    size_t stored_bytes = self->input->layout.runs * self->input->layout.run_length *
                          problem_data_parts(self->input) * sizeof(float);
    size_t fitting =
        at_least_one(PIECE_BYTES / (item_bytes > stored_bytes ? item_bytes : stored_bytes));
    if (fitting > MOST_PIECE_ITEMS)
        fitting = MOST_PIECE_ITEMS;
    self->capacity = fitting < self->items ? fitting : self->items;
    self->options.batch = self->capacity * self->channels;

    bool has_truth = is_present(&self->input->truth);
    self->planes = malloc(self->capacity * item_bytes);
    self->truth = has_truth ? malloc(self->capacity * item_bytes) : NULL;
    self->interleaved = self->channels > 1 ? malloc(item_bytes) : NULL;
    self->outcomes = calloc(self->options.batch, sizeof *self->outcomes);
    self->failures = calloc(self->capacity, sizeof *self->failures);
    if (!self->planes || (has_truth && !self->truth) ||
        (self->channels > 1 && !self->interleaved) || !self->outcomes || !self->failures)
        return fail("out of memory for the %s image", shape_text(self->input->shape).text);
    return OUTCOME_DONE;
}

static outcome open_states(solver *self, const mpem_plan_info *plan)
{
    if (!plan->state_cols)
        return refuse("--states is for --method mpem, but the method is %s", plan->method);
    image_shape shape = {self->input->shape.rows ? plan->state_rows : 0, plan->state_cols};
    self->states->item = shape_layout(IO_UINT8, 0, shape, self->input->channels);
    self->maps = calloc(self->capacity + 1, io_array_count(&self->states->item));
    return self->maps ? output_open(self->states) : out_of_memory();
}

static outcome make_plan(solver *self)
{
    bool is_first = !self->plan;
    release_plan(self);
    mpem_error error = {.size = sizeof error};
    outcome result = problem_make_operator(self->input, &self->op);
    if (!result)
        result =
            outcome_of(mpem_plan_create(&self->plan, self->op, &self->options, &error), &error);
    if (result)
        return result;

    mpem_operator_info sizes = {.size = sizeof sizes};
    mpem_plan_info info = {.size = sizeof info};
    mpem_operator_describe(self->op, &sizes);
    mpem_plan_describe(self->plan, &info);
    if (is_first)
        say_warnings(info.warning);
    if (is_first && self->states && (result = open_states(self, &info)))
        return result;
    report_plan(self->results, &info, self->input->shape);

    self->y_floats = sizes.y_floats;
    self->grid_points = info.grid;
    self->y = calloc(self->options.batch, self->y_floats * sizeof *self->y);
    self->grid = calloc(self->options.batch, at_least_one(info.grid) * sizeof *self->grid);
    self->results->seconds.plan += clock_lap(&self->mark);
    return self->y && self->grid ? OUTCOME_DONE : out_of_memory();
}

static outcome fail_item(solver *self, size_t slot, outcome kind, const char *reason)
{
    if (self->input->items)
        say("error", "item %zu: %s", self->first + slot, reason);
    else
        say("error", "%s", reason);
    self->failed++;
    if (self->worst != OUTCOME_FAILED)
        self->worst = kind;
    self->failures[slot] = strdup(reason);
    if (!self->failures[slot])
        return out_of_memory();
    return self->input->items ? OUTCOME_DONE : kind;
}

/* An item that cannot be read keeps its place in the piece as zeros. */
static outcome read_item(solver *self)
{
    size_t slot = self->filled++, item = self->first + slot;
    size_t y_floats = self->channels * self->y_floats;
    size_t image_floats = self->channels * self->image_floats;
    float *y = self->y + slot * y_floats;
    float *truth = self->truth ? self->truth + slot * image_floats : NULL;

    io_error error;
    io_status status = problem_take_readings(self->input, item, y, &error);
    if (!status && truth)
        status = problem_take_truth(self->input, item, truth, &error);
    self->results->seconds.read += clock_lap(&self->mark);
    if (status != IO_BAD_INPUT)
        return outcome_of_io(status, &error);

    memset(y, 0, y_floats * sizeof *y);
    if (truth)
        memset(truth, 0, image_floats * sizeof *truth);
    return fail_item(self, slot, OUTCOME_REFUSED, error.message);
}

static outcome solve_piece(solver *self)
{
    double share = (self->bar_to - self->bar_from) / (double)self->items;
    progress_step(self->bar, self->bar_from + share * (double)self->first,
                  self->bar_from + share * (double)(self->first + self->filled));
    self->outcomes[0] = (mpem_result){.size = sizeof *self->outcomes};
    self->grid[0].size = sizeof *self->grid;
    mpem_batch batch = {
        .size = sizeof batch,
        .count = self->filled * self->channels,
        .y = self->y,
        .images = self->planes,
        .truth = self->truth,
        .results = self->outcomes,
        .grid = self->grid_points ? self->grid : NULL,
        .progress = self->bar->on_terminal ? progress_update : NULL,
        .user = self->bar,
        .states = self->maps,
    };
    mpem_error error = {.size = sizeof error};
    mpem_status status = mpem_solve(self->plan, &batch, &error);
    self->results->seconds.solve += clock_lap(&self->mark);
    bool only_items_failed = status == MPEM_ERROR_NOT_FINITE || status == MPEM_ERROR_DIVERGED;
    return only_items_failed ? OUTCOME_DONE : outcome_of(status, &error);
}

static outcome report_item(solver *self, size_t slot)
{
    size_t first = slot * self->channels, end = first + self->channels;
    outcome result = OUTCOME_DONE;
    for (size_t plane = first; !result && plane < end; plane++) {
        self->outcomes[plane].noise_std /= problem_noise_gain(self->input);
        mpem_status status = self->outcomes[plane].status;
        if (status && !self->failures[slot])
            result = status == MPEM_ERROR_NOT_FINITE
                         ? fail_item(self, slot, OUTCOME_REFUSED, "the readings overflow float32")
                         : fail_item(self, slot, OUTCOME_FAILED,
                                     "the method diverged, or found no finite image");
    }
    for (size_t plane = first; !result && plane < end; plane++)
        result = self->failures[slot]
                     ? report_failure(self->results, self->failures[slot])
                     : report_result(self->results, &self->outcomes[plane],
                                     self->grid + plane * self->grid_points, self->grid_points);
    return result;
}

static outcome write_states(solver *self, size_t slot)
{
    size_t count = io_array_count(&self->states->item), nodes = count / self->channels;
    const uint8_t *planes = self->maps + slot * count;
    uint8_t *map = self->maps + self->capacity * count;
    for (size_t i = 0; i < count; i++)
        map[i] = !self->failures[slot] && planes[i % self->channels * nodes + i / self->channels];
    return output_put(self->states, map, !self->failures[slot]);
}

static outcome write_item(solver *self, size_t slot)
{
    size_t floats = self->channels * self->image_floats;
    float *image = self->planes + slot * floats;
    bool is_solved = !self->failures[slot];
    if (!is_solved)
        memset(image, 0, floats * sizeof *image);
    if (self->interleaved) {
        transpose_values(image, self->channels, shape_pixels(self->input->shape),
                         problem_image_parts(self->input), self->interleaved);
        image = self->interleaved;
    }
    free(self->failures[slot]);
    self->failures[slot] = NULL;
    return output_put(self->images, image, is_solved);
}

static outcome finish_piece(solver *self)
{
    outcome result = self->filled ? solve_piece(self) : OUTCOME_DONE;
    /* The last plan is done with, and the writer may want its memory. */
    if (self->first + self->filled == self->items) {
        mpem_plan_destroy(self->plan);
        self->plan = NULL;
    }
    for (size_t slot = 0; !result && slot < self->filled; slot++) {
        result = report_item(self, slot);
        if (!result && self->states)
            result = write_states(self, slot);
        if (!result)
            result = write_item(self, slot);
    }
    self->results->seconds.write += clock_lap(&self->mark);
    self->first += self->filled;
    self->filled = 0;
    return result;
}

/* A piece has one operator, so an item that was measured at other positions starts a new one. */
static outcome make_room_for(solver *self, size_t item)
{
    bool needs_plan = item == 0;
    outcome result = OUTCOME_DONE;
    if (item > 0 && self->input->follows_zeros)
        result = problem_follow_zeros(self->input, item, &needs_plan);
    if (!result && (needs_plan || self->filled == self->capacity))
        result = finish_piece(self);
    return !result && needs_plan ? make_plan(self) : result;
}

outcome solve_problem(problem *input, const mpem_options *options, output *images, output *states,
                      report *results, progress *bar)
{
    solver self = {
        .input = input,
        .options = *options,
        .images = images,
        .states = states,
        .results = results,
        .bar = bar,
        .bar_from = bar->from,
        .bar_to = bar->to,
        .mark = clock_seconds(),
        .image_floats = shape_pixels(input->shape) * problem_image_parts(input),
        .channels = at_least_one(input->channels),
        .items = at_least_one(input->items),
    };
    if (options->noise_std) {
        self.noise = *options->noise_std * problem_noise_gain(input);
        self.options.noise_std = &self.noise;
    }
    outcome result = allocate_piece(&self);
    for (size_t item = 0; !result && item < self.items; item++) {
        result = make_room_for(&self, item);
        if (!result)
            result = read_item(&self);
    }
    if (!result)
        result = finish_piece(&self);
    if (!result && self.failed == self.items)
        result = self.worst;
    release(&self);
    return result;
}
