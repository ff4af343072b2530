/* One image, between the caller's packed layout and the canvas. */
#ifndef MPEM_CPU_TRANSFER_H
#define MPEM_CPU_TRANSFER_H

#include "core/canvas.h"

void unpack_image(const canvas *c, float *image, const float *pixels);
void pack_image(const canvas *c, float *pixels, const float *image);

/* Zeros the margin, and whatever a vector store may have spilt past the measured pixels. */
void clear_margin(const canvas *c, float *image);

#endif
