/* The rig's images hold whole numbers, so with these constants no choice hangs on rounding. */
#include "diagnostics/node_stages.h"

static const state_transition TRANSITION = {0.6f, 0.05f};

#define CALL(range, stage, ...)                                                                    \
    r->w->be->nodes->stage(on.context, range, &(stage##_arguments){__VA_ARGS__},                   \
                           &((numbers *)r->numbers.device)->totals)

static int levels_of(const rig *r)
{
    return r->w->problem->settings.wavelet.levels;
}

static node_range whole(const rig *r)
{
    return every_node(&r->w->problem->canvas);
}

static node_range level_of(const rig *r, int level)
{
    return nodes_of_level(&r->w->problem->canvas, level, levels_of(r));
}

void call_count_reaching(rig *r, batch on)
{
    CALL(whole(r), count_reaching, r->a.data, {0, 0.5f, 1, 3, 9});
}

void call_keep_reaching(rig *r, batch on)
{
    CALL(whole(r), keep_reaching, r->out.data, r->a.data, r->b.data, 2, r->out.data);
}

void call_rank_subtree(rig *r, batch on)
{
    for (int level = 0; level < levels_of(r); level++)
        CALL(level_of(r, level), rank_subtree, r->out.data, r->a.data, 0.5f, level > 0);
}

void call_restrict_to_support(rig *r, batch on)
{
    CALL(whole(r), restrict_to_support, r->out.data, r->a.data, r->b.data, 0.25f);
}

void call_clip_to_signs(rig *r, batch on)
{
    CALL(whole(r), clip_to_signs, r->a.data, r->b.data);
}

void call_shrink(rig *r, batch on)
{
    CALL(whole(r), shrink, r->out.data, r->a.data, r->b.data, 1.5f, 1.25f);
}

void call_project_split(rig *r, batch on)
{
    CALL(whole(r), project_split, r->out.data, r->a.data, r->b.data, 1.5f, 1.25f);
}

void call_estimate_mixture(rig *r, batch on)
{
    CALL(level_of(r, 0), estimate_mixture, r->a.data, r->out.data, r->b.data, r->spare.data, 0.9f,
         0.1f, -1.1f, 0.7f);
}

void call_gather_odds(rig *r, batch on)
{
    for (int level = 0; level < levels_of(r); level++)
        CALL(level_of(r, level), gather_odds, r->out.data, r->a.data, TRANSITION, level > 0);
}

void call_spread_odds(rig *r, batch on)
{
    const int roots = levels_of(r) - 1;
    for (int level = roots; level >= 0 && level >= roots - 1; level--)
        CALL(level_of(r, level), spread_odds, r->out.data, r->spare.data, r->a.data, r->b.data,
             TRANSITION, -0.5f, level < roots);
}
