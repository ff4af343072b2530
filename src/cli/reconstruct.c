/* `mpem reconstruct`: takes each input from its files, through the solver, to its output. */
#include <string.h>

#include "cli/clock.h"
#include "cli/commands.h"
#include "cli/machine_options.h"
#include "cli/method_options.h"
#include "cli/solver.h"

#define DEPTH_CHOICES "8|16"
enum { DEPTH_8, DEPTH_16 };

typedef struct reconstruct_settings {
    destination_options destination;
    const char *states;
    int depth;
    bool json;
    problem_options problem;
    method_options method;
} reconstruct_settings;

/* What all inputs share. */
typedef struct job {
    const reconstruct_settings *settings;
    mpem_options options;
    destination to, states_to;
    report results;
    progress bar;
} job;

static output output_for(const job *self, const problem *input, size_t place)
{
    io_type type = problem_image_parts(input) == 2 ? IO_COMPLEX64 : IO_FLOAT32;
    output images = {
        .to = &self->to,
        .input = place,
        .item = shape_layout(type, 0, input->shape, input->channels),
        .items = input->items,
        .range = input->range,
        .depth = self->settings->depth == DEPTH_16 ? 16 : 8,
    };
    if (input->layout.zero_filled)
        memcpy(images.item.cfl_dims, input->y.cfl_dims, sizeof input->y.cfl_dims);
    return images;
}

static outcome solve_and_write(job *self, problem *input, size_t place)
{
    if (self->options.select == MPEM_SELECT_ORACLE && !is_present(&input->truth))
        return refuse("--select oracle needs the true image; add --truth FILE");

    output images = output_for(self, input, place);
    output states = {
        .to = &self->states_to, .input = place, .items = input->items, .range = {0, 1}, .depth = 8};
    outcome result = output_open(&images);
    if (!result)
        result = solve_problem(input, &self->options, &images,
                               self->settings->states ? &states : NULL, &self->results, &self->bar);

    double mark = clock_seconds();
    if (!result)
        result = output_commit(&images);
    if (!result)
        result = output_commit(&states);
    self->results.seconds.write += clock_lap(&mark);
    if (!result)
        report_end_input(&self->results, output_name(&images).text, input->items);
    output_close(&states);
    output_close(&images);
    return result;
}

static outcome reconstruct_input(job *self, const char *argument, size_t place)
{
    report_begin_input(&self->results, argument);
    double mark = clock_seconds();
    problem input;
    outcome result = problem_load(&input, argument, &self->settings->problem);
    self->results.seconds.read += clock_lap(&mark);
    if (!result)
        result = solve_and_write(self, &input, place);
    problem_destroy(&input);
    return result;
}

/* An input that fails does not stop the others. */
static outcome reconstruct_all(job *self, operand_list inputs)
{
    int written = 0, refused = 0;
    bool is_whole = true;
    for (int i = 0; i < inputs.count; i++) {
        progress_step(&self->bar, (double)i / inputs.count, (double)(i + 1) / inputs.count);
        outcome result = reconstruct_input(self, inputs.words[i], (size_t)i);
        if (result && report_lost_input(&self->results, last_message()))
            return OUTCOME_FAILED;
        written += result == OUTCOME_DONE;
        refused += result == OUTCOME_REFUSED;
        is_whole = is_whole && !result && !self->results.totals.failed;
    }
    progress_erase();

    if (written && self->settings->json)
        report_print_json(&self->results);
    if (written < inputs.count && inputs.count > 1)
        say("error", "%d of %d inputs failed", inputs.count - written, inputs.count);
    return is_whole ? OUTCOME_DONE : refused == inputs.count ? OUTCOME_REFUSED : OUTCOME_FAILED;
}

static outcome check_depth(const job *self)
{
    file_path file = destination_file(&self->to, 0);
    if (self->settings->depth != NOT_GIVEN && strcmp(io_output_format(file.text), "png") != 0)
        return refuse("--depth is for PNG, but %s holds the values themselves", file.text);
    return OUTCOME_DONE;
}

static outcome open_states(job *self, operand_list inputs, const char *const *others, size_t count)
{
    const char *path = self->settings->states;
    destination_options where = {path, io_output_format(path) ? NULL
                                                              : self->settings->destination.format};
    outcome result = destination_open(&self->states_to, &where, inputs, others, count);
    if (!result && destination_overlaps(&self->states_to, &self->to))
        return refuse("--states and -o both name %s; choose another name for one", path);
    return result;
}

static outcome run_reconstruct(const void *parsed, operand_list inputs)
{
    const reconstruct_settings *settings = parsed;
    const problem_options *given = &settings->problem;
    const char *const others[] = {given->mask,     given->index, given->signs,
                                  given->patterns, given->maps,  given->truth};
    job self = {
        .settings = settings,
        .options = method_options_for_library(&settings->method),
        .results = {.as_json = settings->json, .names_inputs = inputs.count > 1},
        .bar = progress_start("reconstructing"),
    };
    outcome result = destination_open(&self.to, &settings->destination, inputs, others,
                                      sizeof others / sizeof *others);
    if (!result)
        result = check_depth(&self);
    if (!result && settings->states)
        result = open_states(&self, inputs, others, sizeof others / sizeof *others);
    if (!result)
        result = reconstruct_all(&self, inputs);
    report_destroy(&self.results);
    destination_close(&self.states_to);
    destination_close(&self.to);
    return result;
}

#define FIELD(name) offsetof(reconstruct_settings, name)

static const option output_options[] = {
    {"output", "FILE", OPTION_TEXT, FIELD(destination.path),
     "A .png picture; or .npy, .tif, .mat, .cfl or .csv for the values in the data's own units. "
     "A folder, for several inputs or for a batch as pictures."},
    {"format", "EXTENSION", OPTION_TEXT, FIELD(destination.format),
     "Of the files in a folder. Default: png."},
    {"depth", DEPTH_CHOICES, OPTION_CHOICE, FIELD(depth), "Bits of a PNG's samples. Default: 8."},
    {"states", "FILE", OPTION_TEXT, FIELD(states),
     "mpem: also write the map of large wavelet coefficients. A folder, where the output is one."},
    {"json", NULL, OPTION_FLAG, FIELD(json), "Print the report as one JSON object."},
    {0},
};

static const option_group groups[] = {
    {"Output", output_options, 0},
    {"The instrument (options take the place of a problem file's entries)", problem_option_table,
     FIELD(problem)},
    {"The method", method_option_table, FIELD(method)},
    {"For --method mpem", mpem_option_table, FIELD(method)},
    {"For the rivals (all take --basis and --levels; niht and mb-iht, --delta)", rival_option_table,
     FIELD(method)},
    {"The machine", machine_options, FIELD(method.library)},
    {0},
};

static const reconstruct_settings defaults = {
    .depth = NOT_GIVEN,
    .problem = {.kind = NOT_GIVEN, .order = NOT_GIVEN, .shown = NOT_GIVEN},
    .method = METHOD_OPTIONS_DEFAULTS,
};

const command reconstruct_command = {
    .name = "reconstruct",
    .summary = "Rebuild images from measurements",
    .usage = "INPUT... -o OUTPUT [OPTION...]",
    .description =
        "Rebuilds the image behind each INPUT: a problem file (.npz or .mat), or a file of "
        "readings with options that say what the instrument measured. Files may be .npy, .npz, "
        ".mat, .h5, .cfl, text or pictures, and FILE:variable picks one variable or column.",
    .examples = "mpem reconstruct problem.npz -o scene.png\n"
                "mpem reconstruct readings.csv --patterns rig.mat:vecs --shape 32x32 \\\n"
                "    -o scene.png\n"
                "mpem reconstruct readings.csv --operator hadamard --shape 64x64 \\\n"
                "    --order cake-cutting --shown pairs -o scene.png\n"
                "mpem reconstruct kspace.cfl --operator fourier --maps maps.cfl -o image.cfl\n"
                "mpem reconstruct runs/*.npz -o images --format tif",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .groups = groups,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run_reconstruct,
};
