/* The forest method's falling noise level, and its shifts. */
#include "methods/forest_schedule.h"

#include "core/random.h"

#include <math.h>

static const double FIRST_LEVEL = 0.8;
/* The last level is this over the root of the sampling rate: more data leaves less error. */
static const double LAST_LEVEL = 0.054, LOWEST_RATE = 0.1;

/* How far through the run each of these begins. Coarse errors need few shifts to remove them. */
static const double TWO_SHIFTS_FROM = 0.25, FOUR_SHIFTS_FROM = 0.7, READING_FROM = 0.58;
enum { AVERAGED_ONE_IN = 5 };

/* The first two, and all four, spread over the tile. Haar's also take each place in a 2x2 block. */
static const int SHIFTS[BASIS_COUNT][4][2] = {
    [BASIS_HAAR] = {{0, 0}, {7, 9}, {9, 6}, {14, 3}},
    [BASIS_COSINE] = {{0, 0}, {4, 4}, {2, 6}, {6, 2}},
};

static double last_level(const mpem_operator *op)
{
    const double rate =
        (double)operator_equations(op) / (double)(op->coils * operator_image_floats(op));
    return LAST_LEVEL / sqrt(fmin(fmax(rate, LOWEST_RATE), 1));
}

/* The tilings of a basis move together, to a place that is random but the same in every run. */
static void add_tilings(forest_step *step, tile_basis basis, int shifts, uint64_t *seed)
{
    const int side = side_of(basis);
    const int top = (int)(random_bits(seed) % side), left = (int)(random_bits(seed) % side);
    for (int k = 0; k < shifts; k++)
        step->tilings[step->count++] = (tiling){basis, (top + SHIFTS[basis][k][0]) % side,
                                                (left + SHIFTS[basis][k][1]) % side, k == 0};
}

forest_step forest_step_at(const mpem_operator *op, int t, int iterations)
{
    const double through = iterations > 1 ? (double)t / (iterations - 1) : 0.5;
    const int left = iterations - 1 - t,
              averaged = (int)larger((iterations + 1L) / AVERAGED_ONE_IN, 1);
    forest_step step = {
        .level = FIRST_LEVEL * pow(last_level(op) / FIRST_LEVEL, through),
        .share = left < averaged ? 1.0 / averaged : 0,
        /* Aliasing reads as noise, and would feed back: so wait until most of it is gone. */
        .reads_noise = (through >= READING_FROM && left % 2 == 1) || (left == 0 && iterations < 4),
    };
    const int shifts = through > FOUR_SHIFTS_FROM ? 4 : through > TWO_SHIFTS_FROM ? 2 : 1;
    uint64_t seed = t;
    add_tilings(&step, BASIS_HAAR, shifts, &seed);
    add_tilings(&step, BASIS_COSINE, shifts, &seed);
    return step;
}
