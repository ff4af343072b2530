/* `mpem reconstruct`: its options, where it writes, and which inputs are this process's. */
#include <string.h>

#include "cli/batch/inputs.h"
#include "cli/batch/leftovers.h"
#include "cli/batch/reader.h"
#include "cli/clock.h"
#include "cli/commands.h"
#include "cli/machine_options.h"
#include "cli/method_options.h"
#include "io/write.h"

#define DEPTH_CHOICES "8|16"
enum { DEPTH_8, DEPTH_16 };

typedef struct reconstruct_settings {
    destination_options destination;
    const char *states;
    int depth;
    bool json, resume, no_split;
    problem_options problem;
    method_options method;
    mpem_options machine;
} reconstruct_settings;

/* The files that are read beside the inputs. */
enum { OTHER_COUNT = 6 };

static job job_for(const reconstruct_settings *settings)
{
    job self = {
        .step = 1,
        .problem = &settings->problem,
        .options = method_options_for_library(&settings->method),
        .ranks = ranks_from_environment(),
        .depth = settings->depth == DEPTH_16 ? 16 : 8,
        .resumes = settings->resume,
        .results = {.as_json = settings->json, .started = clock_seconds()},
    };
    self.options.backend = settings->machine.backend;
    self.options.device = settings->machine.device;
    self.options.threads = settings->machine.threads;
    return self;
}

static outcome open_states(job *self, const reconstruct_settings *settings,
                           const char *const *others)
{
    const char *path = settings->states;
    destination_options where = {path, io_output_format(path) ? NULL : settings->destination.format,
                                 self->results.names_inputs};
    outcome result = destination_open(&self->states_to, &where, self->inputs, others, OTHER_COUNT);
    if (!result && destination_overlaps(&self->states_to, &self->to))
        return refuse("--states and -o both name %s; choose another name for one", path);
    return result;
}

static outcome open_destinations(job *self, const reconstruct_settings *settings,
                                 const char *const *others)
{
    destination_options where = settings->destination;
    where.is_folder = self->results.names_inputs;
    outcome result = destination_open(&self->to, &where, self->inputs, others, OTHER_COUNT);
    if (result)
        return result;
    file_path file = destination_file(&self->to, 0);
    if (settings->depth != NOT_GIVEN && strcmp(io_output_format(file.text), "png") != 0)
        return refuse("--depth is for PNG, but %s holds the values themselves", file.text);
    return settings->states ? open_states(self, settings, others) : OUTCOME_DONE;
}

/* A lone input is not shared out, since a script may have given each rank its own. */
static void take_share(job *self)
{
    const ranks *place = &self->ranks;
    if (place->count == 1)
        return;
    if (self->inputs.count == 1) {
        say_note("rank %d of %d solves all of %s: ranks share out files, and there is one",
                 place->rank, place->count, self->inputs.words[0]);
        return;
    }
    self->first = (size_t)place->rank;
    self->step = (size_t)place->count;
    say_note("rank %d of %d takes %zu of the %d inputs", place->rank, place->count, job_share(self),
             self->inputs.count);
}

static outcome conclude(const job *self)
{
    size_t share = job_share(self);
    if (self->written && self->results.as_json)
        report_print_json(&self->results);
    if (self->skipped)
        say_note("kept %zu image%s from an earlier run", self->skipped, plural(self->skipped));
    if (self->written < share && self->inputs.count > 1)
        say("error", "%zu of %zu inputs failed", share - self->written, share);
    if (!self->incomplete)
        return OUTCOME_DONE;
    return self->refused == share ? OUTCOME_REFUSED : OUTCOME_FAILED;
}

static outcome reconstruct_share(job *self)
{
    time_t began = time(NULL);
    attendance presence = {.folder = -1};
    if (self->step > 1)
        presence = ranks_attend(self->to.path);
    /* Another rank may be about to write into a folder that is still empty. */
    if (self->ranks.count > 1)
        self->to.made_folder = self->states_to.made_folder = false;

    outcome result = read_and_solve(self);
    if (self->resumes)
        leftovers_remove(&self->to, began);
    if (self->resumes && self->states_to.path)
        leftovers_remove(&self->states_to, began);
    if (!result)
        result = conclude(self);
    ranks_leave(presence, result != OUTCOME_DONE);
    return result;
}

static outcome run_reconstruct(const void *parsed, operand_list operands)
{
    const reconstruct_settings *settings = parsed;
    const problem_options *given = &settings->problem;
    const char *const others[OTHER_COUNT] = {given->mask,     given->index, given->signs,
                                             given->patterns, given->maps,  given->truth};
    job self = job_for(settings);
    input_list inputs;
    outcome result = inputs_list(&inputs, operands, &settings->destination, others, OTHER_COUNT);
    self.inputs = inputs.files;
    self.results.names_inputs = inputs.files.count > 1 || inputs.from_folder;
    if (!result)
        result = open_destinations(&self, settings, others);
    if (!result && !settings->no_split)
        take_share(&self);
    if (!result)
        result = reconstruct_share(&self);

    report_destroy(&self.results);
    destination_close(&self.states_to);
    destination_close(&self.to);
    inputs_destroy(&inputs);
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

static const option batch_options[] = {
    {"resume", NULL, OPTION_FLAG, FIELD(resume),
     "Skip the images that an earlier run of this command finished. A batch that goes to one file "
     "is kept in FILE.partial until it is whole, so give this from the first run on."},
    {"no-split", NULL, OPTION_FLAG, FIELD(no_split),
     "Under mpirun or srun, take all of the inputs, not this rank's share of them."},
    {0},
};

static const option_group groups[] = {
    {"Output", output_options, 0},
    {"Batches", batch_options, 0},
    {"The instrument (options take the place of a problem file's entries)", problem_option_table,
     FIELD(problem)},
    {"The method", method_option_table, FIELD(method)},
    {"For --method mpem", mpem_option_table, FIELD(method)},
    {"For the rivals (all take --basis and --levels; niht and mb-iht, --delta)", rival_option_table,
     FIELD(method)},
    {"The machine", machine_options, FIELD(machine)},
    {0},
};

static const reconstruct_settings defaults = {
    .depth = NOT_GIVEN,
    .problem = {.kind = NOT_GIVEN, .order = NOT_GIVEN, .shown = NOT_GIVEN},
    .method = METHOD_OPTIONS_DEFAULTS,
    .machine = {.device = NOT_GIVEN},
};

const command reconstruct_command = {
    .name = "reconstruct",
    .summary = "Rebuild images from measurements",
    .usage = "INPUT... -o OUTPUT [OPTION...]",
    .description =
        "Rebuilds the image behind each INPUT: a problem file (.npz or .mat), or a file of "
        "readings with options that say what the instrument measured. Files may be .npy, .npz, "
        ".mat, .h5, .cfl, text or pictures, and FILE:variable picks one variable or column. A "
        "folder stands for the data files in it.",
    .examples = "mpem reconstruct problem.npz -o scene.png\n"
                "mpem reconstruct readings.csv --patterns rig.mat:vecs --shape 32x32 \\\n"
                "    -o scene.png\n"
                "mpem reconstruct readings.csv --operator hadamard --shape 64x64 \\\n"
                "    --order cake-cutting --shown pairs -o scene.png\n"
                "mpem reconstruct kspace.cfl --operator fourier --maps maps.cfl -o image.cfl\n"
                "mpem reconstruct runs/*.npz -o images --format tif\n"
                "mpirun mpem reconstruct runs/ -o images --resume",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .groups = groups,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run_reconstruct,
};
