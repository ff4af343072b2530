/* Rebuilds an image behind an instrument that mpem does not know, given as two callbacks.
 *
 * Each detector of this camera sums a run of pixels along a row, through a coded mask.
 *
 *     cc callback.c $(pkg-config --cflags --libs mpem) -o callback && ./callback */
#include <mpem/mpem.h>

#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 128, PIXELS = SIDE * SIDE, RUN = 4, DETECTORS = PIXELS / RUN };

typedef struct camera {
    float code[PIXELS]; /* +1 or -1 */
} camera;

static int forward(void *user, const float *image, float *y)
{
    const camera *self = user;
    for (int detector = 0; detector < DETECTORS; detector++) {
        y[detector] = 0;
        for (int pixel = detector * RUN; pixel < (detector + 1) * RUN; pixel++)
            y[detector] += self->code[pixel] * image[pixel];
    }
    return 0;
}

static int adjoint(void *user, const float *y, float *image)
{
    const camera *self = user;
    for (int pixel = 0; pixel < PIXELS; pixel++)
        image[pixel] = self->code[pixel] * y[pixel / RUN];
    return 0;
}

static void draw_code(camera *self)
{
    uint32_t state = 1;
    for (int pixel = 0; pixel < PIXELS; pixel++) {
        state = state * 1664525 + 1013904223;
        self->code[pixel] = state >> 31 ? 1 : -1;
    }
}

/* A bright disc on a slope. */
static void draw_scene(float *image)
{
    for (int row = 0; row < SIDE; row++) {
        for (int col = 0; col < SIDE; col++) {
            const int down = row - SIDE / 2, across = col - SIDE / 2;
            const bool inside = down * down + across * across < PIXELS / 10;
            image[row * SIDE + col] = (float)(inside ? 255 : col);
        }
    }
}

static mpem_status solve(const mpem_operator *op, const char *method, const mpem_batch *batch,
                         mpem_error *error)
{
    const mpem_options options = {.size = sizeof options, .method = method};
    mpem_plan *plan = NULL;
    mpem_status status = mpem_plan_create(&plan, op, &options, error);
    if (!status)
        status = mpem_solve(plan, batch, error);
    if (!status)
        printf("%-6s %5.1f dB\n", method, batch->results->psnr);
    mpem_plan_destroy(plan);
    return status;
}

int main(void)
{
    static camera instrument;
    static float scene[PIXELS], y[DETECTORS], image[PIXELS];
    draw_code(&instrument);
    draw_scene(scene);
    forward(&instrument, scene, y);

    const mpem_operator_spec spec = {.size = sizeof spec,
                                     .kind = "callback",
                                     .rows = SIDE,
                                     .cols = SIDE,
                                     .count = DETECTORS,
                                     .forward = forward,
                                     .adjoint = adjoint,
                                     .user = &instrument};
    mpem_result result = {.size = sizeof result};
    const mpem_batch batch = {.size = sizeof batch,
                              .count = 1,
                              .y = y,
                              .images = image,
                              .truth = scene, /* only for the PSNR */
                              .results = &result};
    mpem_error error = {.size = sizeof error};
    mpem_operator *op = NULL;
    const bool failed = mpem_operator_create(&op, &spec, &error) ||
                        solve(op, "linear", &batch, &error) || solve(op, "forest", &batch, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    mpem_operator_destroy(op);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
