// Where no GPU can be used, `cuda` fails and `auto` takes the CPU, and both say why.
#include "cuda/trial.h"

namespace
{

using emulator::Driver;

// Returns the reason that `cuda` gives.
std::string expect_refusal_and_fallback(mpem_status expected, const std::string &words,
                                        int device = 0)
{
    Problem problem("srm", 16);
    mpem_options insisting = brief("mpem"), choosing = brief("mpem", MPEM_BACKEND_AUTO);
    insisting.device = choosing.device = device;
    Plan refused(problem, insisting), fallen_back(problem, choosing);
    EXPECT_EQ(refused.status, expected);
    EXPECT_TRUE(says(refused.message(), words));
    EXPECT_STREQ(fallen_back.info.backend, "cpu");
    EXPECT_TRUE(says(fallen_back.warning(), "using the CPU"));
    EXPECT_TRUE(says(fallen_back.warning(), words));
    EXPECT_EQ(fallen_back.solve(), MPEM_OK);
    EXPECT_EQ(fallen_back.images, solution(problem, brief("mpem", MPEM_BACKEND_CPU)));
    return refused.message();
}

TEST_F(Gpu, AutoTakesAWorkingGpuWithoutAWarning)
{
    Problem problem("srm", 16);
    Plan plan(problem, brief("mpem", MPEM_BACKEND_AUTO));
    EXPECT_STREQ(plan.info.backend, "cuda-emulated");
    EXPECT_EQ(plan.warning(), "");
    EXPECT_EQ(plan.info.device_bytes, emulator::resources().device_bytes);
}

TEST_F(Gpu, AMissingOrOldDriverOrGpuIsNamed)
{
    const std::pair<emulator::Settings, const char *> machines[] = {
        {{.driver = Driver::none}, "no NVIDIA driver"},
        {{.driver = Driver::stub}, "no NVIDIA driver"},
        {{.driver = Driver::old}, "too old: it supports CUDA 11.4"},
        {{.devices = 0}, "finds no GPU"},
        {{.capability = 61}, "sm_61"},
    };
    for (const auto &[settings, words] : machines) {
        emulator::reset(settings);
        expect_refusal_and_fallback(MPEM_ERROR_NO_DEVICE, words);
    }
}

TEST_F(Gpu, AnOrdinalBeyondTheLastGpuIsNamed)
{
    emulator::reset({.devices = 2});
    expect_refusal_and_fallback(MPEM_ERROR_NO_DEVICE, "no GPU 2: this machine has 2", 2);
}

TEST_F(Gpu, APlugInThatIsMissingOrIsNoPlugInIsNamed)
{
    setenv("MPEM_CUDA_PLUGIN", "./absent.so", 1);
    expect_refusal_and_fallback(MPEM_ERROR_NO_DEVICE, "absent.so");
    setenv("MPEM_CUDA_PLUGIN", "libm.so.6", 1);
    expect_refusal_and_fallback(MPEM_ERROR_NO_DEVICE, "libm.so.6 is not the CUDA plug-in");
}

TEST_F(Gpu, IfOneImageDoesNotFitTheErrorGivesBothSizes)
{
    Problem problem("srm", 16);
    const size_t needed = Plan(problem, brief("mpem")).info.device_bytes;
    for (size_t memory : {needed - 1, needed / 2}) {
        emulator::reset({.memory = memory});
        const std::string reason =
            expect_refusal_and_fallback(MPEM_ERROR_MEMORY, "too little memory");
        size_t asked = 0, free = 0;
        ASSERT_EQ(sscanf(reason.c_str(), "%*[^0-9]%zu%*[^0-9]%zu", &asked, &free), 2) << reason;
        EXPECT_LE(free, memory) << reason;
        EXPECT_GT(asked, free) << reason;
        EXPECT_LE(asked - free, needed - memory) << reason;
    }
}

TEST_F(Gpu, TheFirstUseCheckCatchesAGpuThatComputesWrongly)
{
    set_gpu_checked(false);
    emulator::reset({.miscomputes = true});
    expect_refusal_and_fallback(MPEM_ERROR_DEVICE, "disagrees with the CPU");
    Problem problem("pixels", 8);
    for (const char *method : {"linear", "forest"})
        EXPECT_EQ(Plan(problem, brief(method)).status, MPEM_ERROR_DEVICE) << method;
}

TEST_F(Gpu, TheFirstUseCheckPassesASoundGpuAndThenRunsNoMore)
{
    set_gpu_checked(false);
    Problem problem("pixels", 8); // which needs no library, unlike the check's own problem
    for (const char *method : {"linear", "mpem", "forest"}) {
        for (bool first : {true, false}) {
            emulator::reset();
            EXPECT_EQ(Plan(problem, brief(method)).status, MPEM_OK);
            if (first || std::string(method) != "forest") { // which smooths by cuFFT
                EXPECT_EQ(emulator::counters().library_calls > 0, first) << method;
            }
        }
    }
}

} // namespace
