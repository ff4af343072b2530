/* A queue of pieces, and the threads that empty it. */
#include "cli/batch/crew.h"

#include <pthread.h>
#include <stdlib.h>

enum { NANOSECONDS = 1000000000, NANOSECONDS_BETWEEN_DRAWS = NANOSECONDS / 10 };

typedef struct member {
    crew *team;
    solver engine;
    pthread_t thread;
    piece *first_piece;
} member;

struct crew {
    member members[MOST_GPUS];
    int size, started;

    /* The lock guards what follows it, and each piece's `next` and `is_solved`. */
    pthread_mutex_t lock;
    pthread_cond_t submitted, solved;
    piece *queue;
    bool is_dismissed;
};

crew *crew_create(const solver *model, const gpu_list *gpus)
{
    crew *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->size = gpus->count ? gpus->count : 1;
    for (int i = 0; i < self->size; i++) {
        self->members[i] = (member){.team = self, .engine = *model};
        if (gpus->count)
            self->members[i].engine.options.device = gpus->ordinals[i];
    }
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->submitted, NULL);
    pthread_cond_init(&self->solved, NULL);
    return self;
}

void crew_destroy(crew *self)
{
    if (!self)
        return;
    pthread_mutex_lock(&self->lock);
    self->is_dismissed = true;
    pthread_cond_broadcast(&self->submitted);
    pthread_mutex_unlock(&self->lock);
    for (int i = 0; i < self->started; i++)
        pthread_join(self->members[i].thread, NULL);

    crew_release_plans(self);
    pthread_cond_destroy(&self->solved);
    pthread_cond_destroy(&self->submitted);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

int crew_size(const crew *self)
{
    return self->size;
}

void crew_release_plans(crew *self)
{
    for (int i = 0; i < self->size; i++)
        solver_release(&self->members[i].engine);
}

static int note_progress(void *work, double done)
{
    atomic_store(&((piece *)work)->share_solved, done);
    return 0;
}

/* Hands back a piece, and waits for the next. NULL means that there will be none. */
static piece *exchange(crew *self, piece *finished)
{
    pthread_mutex_lock(&self->lock);
    finished->is_solved = true;
    pthread_cond_signal(&self->solved);
    while (!self->queue && !self->is_dismissed)
        pthread_cond_wait(&self->submitted, &self->lock);
    piece *next = self->queue;
    if (next)
        self->queue = next->next;
    pthread_mutex_unlock(&self->lock);
    return next;
}

static void *serve(void *argument)
{
    member *self = argument;
    for (piece *work = self->first_piece; work; work = exchange(self->team, work))
        solver_run(&self->engine, work, note_progress, work);
    return NULL;
}

static bool start_member(crew *self, piece *work)
{
    if (self->started == self->size || (work->is_last && !self->started))
        return false;
    member *next = &self->members[self->started];
    next->first_piece = work;
    if (pthread_create(&next->thread, NULL, serve, next) != 0)
        return false;
    self->started++;
    return true;
}

void crew_submit(crew *self, piece *work)
{
    work->is_submitted = true;
    if (start_member(self, work))
        return;
    pthread_mutex_lock(&self->lock);
    piece **end = &self->queue;
    while (*end)
        end = &(*end)->next;
    *end = work;
    pthread_cond_signal(&self->submitted);
    pthread_mutex_unlock(&self->lock);
}

/* With no thread started, nothing is shared. */
static void solve_here(crew *self, const piece *wanted, progress *bar)
{
    while (!wanted->is_solved && self->queue) {
        piece *work = self->queue;
        self->queue = work->next;
        solver_run(&self->members[0].engine, work, bar->on_terminal ? progress_update : NULL, bar);
        work->is_solved = true;
    }
}

static bool is_solved_soon(crew *self, const piece *work)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS_BETWEEN_DRAWS;
    until.tv_sec += until.tv_nsec / NANOSECONDS;
    until.tv_nsec %= NANOSECONDS;

    pthread_mutex_lock(&self->lock);
    if (!work->is_solved)
        pthread_cond_timedwait(&self->solved, &self->lock, &until);
    bool is_solved = work->is_solved;
    pthread_mutex_unlock(&self->lock);
    return is_solved;
}

void crew_wait(crew *self, piece *work, progress *bar)
{
    if (!self->started)
        solve_here(self, work, bar);
    while (!is_solved_soon(self, work))
        progress_update(bar, atomic_load(&work->share_solved));
}
