/* The CPU's stages, file by file. core/backend.h says what each does. */
#ifndef MPEM_CPU_STAGES_H
#define MPEM_CPU_STAGES_H

#include "cpu/cpu.h"

/* transfer.c */
void cpu_load_data(batch on, vectors data, scalars peak, const float *y);
void cpu_load_image(batch on, vectors image, const float *pixels);
void cpu_store_data(batch on, float *y, vectors data);
void cpu_store_image(batch on, float *pixels, vectors image);

/* vectors.c */
void cpu_combine(batch on, vectors out, coefficient a, vectors x, coefficient b, vectors y);
void cpu_dot(batch on, scalars out, vectors x, vectors y);
void cpu_assign(batch on, scalars out, coefficient a, coefficient b);
void cpu_brighten(batch on, vectors image, int part, coefficient amount);
void cpu_compare(batch on, const comparison *out, vectors image, vectors truth);
double inner_product(const context *c, const float *x, const float *y, size_t length);

/* operator.c */
void cpu_forward(batch on, vectors data, vectors image);
void cpu_adjoint(batch on, vectors image, vectors data);
void cpu_project(batch on, const projection *p);

/* wavelet.c */
void cpu_analyse(batch on, const wavelet *w, vectors coefficients, vectors image, vectors scratch);
void cpu_synthesise(batch on, const wavelet *w, vectors image, vectors coefficients,
                    vectors scratch);

/* m_step.c */
void cpu_m_step(batch on, em_run *runs, int levels, vectors s, vectors step, vectors states);
void cpu_m_step_tiles(batch on, em_run *runs, vectors x, vectors step);

/* nodes.c */
extern const struct node_stages cpu_nodes;

#endif
