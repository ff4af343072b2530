// A small problem, and plans for it, on a fresh emulated machine.
#pragma once

#include "emulator/control.h"

#include <gtest/gtest.h>
#include <mpem/mpem.h>
#include <string>
#include <vector>

using Floats = std::vector<float>;

// Each test must leave nothing allocated, and break none of CUDA's rules.
class Gpu : public testing::Test
{
protected:
    void SetUp() override;
    void TearDown() override;
};

// Starts from the process's own settings, so that the order of threads is kept.
emulator::Settings machine();

// Makes the next plan on GPU 0 run the first-use check, or skip it.
extern "C" void set_gpu_checked(bool checked);

// `count` different scenes of side x side pixels, of which half the values are measured.
struct Problem {
    Problem(const char *kind, size_t side, size_t items = 1);
    Problem(const Problem &) = delete;
    ~Problem();

    size_t pixels, count;
    mpem_operator *op = nullptr;
    Floats truth, y;
};

// Few steps of the method, since the tests here are not about the picture.
mpem_options brief(const char *method, mpem_backend backend = MPEM_BACKEND_CUDA);

struct Plan {
    Plan(const Problem &posed, mpem_options options);
    Plan(const Plan &) = delete;
    ~Plan();

    // Solves the problem into `images`, unless `batch` names other arrays.
    mpem_status solve(mpem_batch batch = {});
    std::string message() const { return error.message; }
    std::string warning() const { return info.warning ? info.warning : ""; }

    const Problem &problem;
    mpem_plan *plan = nullptr;
    mpem_status status;
    mpem_error error = {sizeof error};
    mpem_plan_info info = {sizeof info};
    Floats images;
    std::vector<mpem_result> results;
};

// Fails the test unless the plan is made and solves.
Floats solution(const Problem &problem, const mpem_options &options);

testing::AssertionResult says(const std::string &text, const std::string &words);
