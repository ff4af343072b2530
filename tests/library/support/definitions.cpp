// Slow and literal on purpose.
#include "library/support/definitions.h"

#include <bit>
#include <complex>
#include <numbers>

namespace
{

using Complex = std::complex<double>;
using std::numbers::pi;

Matrix zeros(size_t rows, size_t cols)
{
    return {rows, cols, Doubles(rows * cols)};
}

double sylvester(size_t k, size_t i, size_t n)
{
    return (std::popcount(k & i) % 2 ? -1 : 1) / std::sqrt(double(n));
}

size_t row_with_sign_changes(size_t wanted, size_t n)
{
    for (size_t k = 0;; k++) {
        size_t changes = 0;
        for (size_t i = 1; i < n; i++)
            changes += std::popcount(k & i) % 2 != std::popcount(k & (i - 1)) % 2;
        if (changes == wanted)
            return k;
    }
}

// Function k of a 1-D basis.
std::vector<Complex> basis_function(const std::string &kind, size_t k, size_t n)
{
    const size_t row = kind == "walsh" ? row_with_sign_changes(k, n) : k, centre = n / 2;
    const double length = double(n), frequency = double(k);
    std::vector<Complex> values(n);
    for (size_t i = 0; i < n; i++) {
        const double t = double(i);
        if (kind == "srm")
            values[i] =
                std::sqrt((k ? 2 : 1) / length) * std::cos(pi * (t + 0.5) * frequency / length);
        else if (kind == "fourier")
            values[i] = std::polar(1 / std::sqrt(length), -2 * pi * (frequency - double(centre)) *
                                                              (t - double(centre)) / length);
        else
            values[i] = kind == "pixels" ? double(i == k) : sylvester(row, i, n);
    }
    return values;
}

// What value n of y weighs each pixel by.
std::vector<Complex> pattern(const Instrument &in, size_t n)
{
    const std::string kind = in.spec.kind;
    const size_t rows = larger(in.spec.rows, 1), cols = in.spec.cols, pixels = rows * cols;
    std::vector<Complex> weights(pixels);
    if (!in.patterns.empty()) {
        const size_t high = kind == "blocks" ? in.spec.block_side : rows;
        const size_t wide = kind == "blocks" ? in.spec.block_side : cols;
        const size_t parts = in.patterns.size() / (in.spec.count * high * wide),
                     block = n / in.spec.count;
        const size_t top = block / (cols / wide) * high, left = block % (cols / wide) * wide;
        const float *p = &in.patterns[n % in.spec.count * high * wide * parts];
        for (size_t i = 0; i < high * wide; i++, p += parts)
            weights[(top + i / wide) * cols + left + i % wide] = {p[0], parts == 2 ? p[1] : 0};
        return weights;
    }
    const size_t position = in.index[n % in.index.size()], coil = n / in.index.size();
    const auto down = basis_function(kind, position / cols, rows);
    const auto across = basis_function(kind, position % cols, cols);
    for (size_t i = 0; i < pixels; i++) {
        weights[i] =
            kind == "hadamard" ? sylvester(position, i, pixels) : down[i / cols] * across[i % cols];
        if (!in.signs.empty())
            weights[i] *= in.signs[i];
        if (!in.maps.empty())
            weights[i] *=
                Complex(in.maps[2 * (coil * pixels + i)], in.maps[2 * (coil * pixels + i) + 1]);
    }
    return weights;
}

// Sample i of a 1-D Haar function of this width: flat if k is among the first n / width, else a
// step.
double haar_function(size_t k, size_t i, size_t n, size_t width)
{
    if (i / width != k % (n / width))
        return 0;
    return (k >= n / width && i % width >= width / 2 ? -1 : 1) / std::sqrt(double(width));
}

} // namespace

Matrix transposed(const Matrix &a)
{
    Matrix t = zeros(a.cols, a.rows);
    for (size_t i = 0; i < a.entries.size(); i++)
        t.at(i % a.cols, i / a.cols) = a.entries[i];
    return t;
}

Matrix operator*(const Matrix &a, const Matrix &b)
{
    Matrix c = zeros(a.rows, b.cols);
    for (size_t i = 0; i < a.rows; i++)
        for (size_t k = 0; k < a.cols; k++)
            for (size_t j = 0; j < b.cols; j++)
                c.at(i, j) += a.at(i, k) * b.at(k, j);
    return c;
}

Floats operator*(const Matrix &a, const Floats &x)
{
    const Matrix product = a * Matrix{x.size(), 1, {x.begin(), x.end()}};
    return {product.entries.begin(), product.entries.end()};
}

Floats solve_positive_definite(Matrix a, const Floats &b)
{
    Doubles x(b.begin(), b.end());
    for (size_t pivot = 0; pivot < a.rows; pivot++) {
        for (size_t i = 0; i < a.rows; i++) {
            const double factor = i == pivot ? 0 : a.at(i, pivot) / a.at(pivot, pivot);
            for (size_t j = pivot; j < a.cols; j++)
                a.at(i, j) -= factor * a.at(pivot, j);
            x[i] -= factor * x[pivot];
        }
    }
    for (size_t i = 0; i < a.rows; i++)
        x[i] /= a.at(i, i);
    return {x.begin(), x.end()};
}

// The trace of a high power of A A' is all but that power of its largest eigenvalue.
double spectral_norm(const Matrix &a)
{
    Matrix power = a * transposed(a);
    double log_norm = 0;
    for (int squarings = 0; squarings < 16; squarings++) {
        double trace = 0;
        for (size_t i = 0; i < power.rows; i++)
            trace += power.at(i, i);
        log_norm += std::ldexp(std::log(trace), -squarings - 1);
        for (double &entry : power.entries)
            entry /= trace;
        power = power * power;
    }
    return std::exp(log_norm);
}

Matrix explicit_matrix(const Instrument &in)
{
    const size_t y_parts = in.info.complex_data ? 2 : 1, parts = in.info.complex_image ? 2 : 1;
    Matrix a = zeros(in.info.y_floats, in.info.image_floats);
    for (size_t n = 0; n < in.info.measurements; n++) {
        const std::vector<Complex> weights = pattern(in, n);
        for (size_t col = 0; col < a.cols; col++) {
            const Complex weight = weights[col / parts] * (col % parts ? Complex(0, 1) : 1);
            a.at(n * y_parts, col) = weight.real();
            if (y_parts == 2)
                a.at(n * y_parts + 1, col) = weight.imag();
        }
    }
    return a;
}

Matrix haar_synthesis(size_t rows, size_t cols, int levels)
{
    const size_t pixels = larger(rows, 1) * cols;
    Matrix psi = zeros(pixels, pixels);
    for (size_t k = 0; k < pixels; k++) {
        const size_t u = k / cols, v = k % cols;
        size_t width = 2;
        while (width < size_t{1} << levels && (!rows || u < rows / width) && v < cols / width)
            width *= 2;
        for (size_t i = 0; i < pixels; i++)
            psi.at(i, k) = (rows ? haar_function(u, i / cols, rows, width) : 1) *
                           haar_function(v, i % cols, cols, width);
    }
    return psi;
}

std::vector<int> parents_of(size_t rows, size_t cols, int levels)
{
    std::vector<int> parents;
    for (size_t k = 0; k < larger(rows, 1) * cols; k++) {
        const size_t u = k / cols, v = k % cols;
        const auto within = [&](int level) {
            return (!rows || u < rows >> level) && v < cols >> level;
        };
        parents.push_back(within(levels)       ? APPROXIMATION
                          : within(levels - 1) ? ROOT
                                               : int(u / 2 * cols + v / 2));
    }
    return parents;
}

double log_state_weight(const tree_prior &prior, int parts, const std::vector<int> &parents,
                        const std::vector<char> &large, size_t node)
{
    const int parent = parents[node];
    const double p = parent == APPROXIMATION ? 1
                     : parent == ROOT        ? prior.p_root
                     : large[parent]         ? prior.p_high
                                             : prior.p_low;
    return large[node] ? std::log(p) + parts / 2.0 * std::log(prior.epsilon2 / prior.gamma2)
                       : std::log(1 - p);
}

std::vector<char> exhaustive_states(const tree_prior &prior, int parts,
                                    const std::vector<int> &parents, const Doubles &energy,
                                    double sigma2)
{
    std::vector<char> large(parents.size(), 1), best = large;
    for (size_t root = 0; root < parents.size(); root++) {
        std::vector<size_t> tree;
        for (size_t node = root; parents[root] == ROOT && node < parents.size(); node++)
            if (node == root || std::count(tree.begin(), tree.end(), size_t(parents[node])))
                tree.push_back(node);
        double highest = -INFINITY;
        for (size_t states = 0; states < size_t{1} << tree.size(); states++) {
            double objective = 0;
            for (size_t k = 0; k < tree.size(); k++) {
                large[tree[k]] = char(states >> k & 1);
                // Over s, |z - s|^2 + |s|^2 / v is least at |z|^2 / (1 + v).
                const double v = large[tree[k]] ? prior.gamma2 : prior.epsilon2;
                objective += log_state_weight(prior, parts, parents, large, tree[k]) -
                             energy[tree[k]] / (1 + v) / (2 * sigma2);
            }
            for (size_t node : tree)
                best[node] = objective > highest ? large[node] : best[node];
            highest = std::max(highest, objective);
        }
    }
    return best;
}
