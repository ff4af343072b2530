// Operators, wavelets and the paper's posterior, written out from their definitions in double
// precision. Nothing here calls the library.
#ifndef MPEM_TESTS_LIBRARY_SUPPORT_DEFINITIONS_H
#define MPEM_TESTS_LIBRARY_SUPPORT_DEFINITIONS_H

#include "library/support/instrument.h"

using Doubles = std::vector<double>;

struct Matrix {
    size_t rows, cols;
    Doubles entries;

    double &at(size_t row, size_t col) { return entries[row * cols + col]; }
    double at(size_t row, size_t col) const { return entries[row * cols + col]; }
};

Matrix transposed(const Matrix &a);
Matrix operator*(const Matrix &a, const Matrix &b);
Floats operator*(const Matrix &a, const Floats &x);
Floats solve_positive_definite(Matrix a, const Floats &b);
double spectral_norm(const Matrix &a);

// Maps the floats of an image to the floats of y.
Matrix explicit_matrix(const Instrument &instrument);

// Maps Haar coefficients, in Mallat's layout, to row-major pixels. A signal has no rows.
Matrix haar_synthesis(size_t rows, size_t cols, int levels);

// For each coefficient in that layout: its parent, ROOT, or APPROXIMATION.
constexpr int ROOT = -1, APPROXIMATION = -2;
std::vector<int> parents_of(size_t rows, size_t cols, int levels);

// ln p(q | parents) + (parts / 2) q ln(eps^2 / gamma^2), for one coefficient.
double log_state_weight(const tree_prior &prior, int parts, const std::vector<int> &parents,
                        const std::vector<char> &large, size_t node);

// The states that maximise the M step's objective, by trying them all, tree by tree.
std::vector<char> exhaustive_states(const tree_prior &prior, int parts,
                                    const std::vector<int> &parents, const Doubles &energy,
                                    double sigma2);

#endif
