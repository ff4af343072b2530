/* The forest method's linear steps, which fit an image to the data in w->y. */
#ifndef MPEM_METHODS_FOREST_FIT_H
#define MPEM_METHODS_FOREST_FIT_H

#include "methods/least_squares.h"

typedef struct fitter {
    least_squares cg;
    mirror sums;
    double gain; /* the caller's to set: a typical eigenvalue of A A* */
} fitter;

fitter fitter_create(worker *w);

/* fix = argmin |y - A(x + fix)|^2 + ridge |fix|^2: exactly if A's rows are orthonormal, and
 * otherwise by a few conjugate-gradient steps from the `fix` given. */
void fit_correction(worker *w, fitter *f, vectors fix, vectors x, coefficient ridge);

/* out = x + its correction, found afresh, with a ridge that is soft enough for any noise. */
void fit_near(worker *w, fitter *f, vectors out, vectors x);

/* The linear estimate for an image whose spectrum falls as 1/f. */
void fit_smooth(worker *w, fitter *f, vectors out);

/* out = |y - Ax|^2 */
void fit_misfit(worker *w, fitter *f, scalars out, vectors x);

#endif
