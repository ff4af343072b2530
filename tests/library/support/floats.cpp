// Making and comparing arrays of floats.
#include "library/support/instrument.h"

#include <algorithm>
#include <random>

Floats gaussian(size_t count, unsigned seed, double deviation)
{
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    Floats values(count);
    for (float &value : values)
        value = float(deviation * normal(random));
    return values;
}

Floats joined(const std::vector<Floats> &items)
{
    Floats all_items;
    for (const Floats &item : items)
        all_items.insert(all_items.end(), item.begin(), item.end());
    return all_items;
}

Floats scaled(Floats values, double factor)
{
    for (float &value : values)
        value = float(value * factor);
    return values;
}

double inner(const Floats &a, const Floats &b)
{
    double sum = 0;
    for (size_t i = 0; i < a.size(); i++)
        sum += double(a[i]) * b.at(i);
    return sum;
}

static double squared_error(const Floats &a, const Floats &b)
{
    double sum = a.size() == b.size() ? 0 : INFINITY;
    for (size_t i = 0; i < smaller(a.size(), b.size()); i++)
        sum += std::pow(double(a[i]) - b[i], 2);
    return std::isnan(sum) ? INFINITY : sum;
}

double distance(const Floats &got, const Floats &expected)
{
    const double error = squared_error(got, expected);
    return error == 0 ? 0 : std::sqrt(error / inner(expected, expected));
}

double psnr(const Floats &image, const Floats &truth)
{
    const auto [lowest, highest] = std::minmax_element(truth.begin(), truth.end());
    return 10 * std::log10(std::pow(*highest - *lowest, 2) * double(truth.size()) /
                           squared_error(image, truth));
}

bool all_finite(const Floats &values)
{
    return std::all_of(values.begin(), values.end(), [](float v) { return std::isfinite(v); });
}
