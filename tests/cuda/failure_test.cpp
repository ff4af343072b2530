// Fails each CUDA call in turn. Every failure is reported, and nothing is leaked.
#include "cuda/trial.h"

namespace
{

struct Job {
    const char *kind, *method;
    size_t side;
};

class EachCall : public Gpu, public testing::WithParamInterface<Job>
{
};

bool has_struck()
{
    return *emulator::failed_call();
}

// Runs `attempt` with call 1 failing, then call 2, and so on, until no call is left to fail.
template <typename Attempt>
long fail_in_turn(Attempt attempt)
{
    emulator::Settings settings = machine();
    do {
        settings.failing_call++;
        // A lost device and a passing fault take the same paths, except while cleaning up.
        settings.failure_sticks = settings.failing_call % 3 == 0;
        attempt(settings);
        EXPECT_STREQ(emulator::first_defect(), "");
        if (testing::Test::HasFailure()) {
            ADD_FAILURE() << "when call " << settings.failing_call
                          << " failed: " << emulator::failed_call();
            break;
        }
    } while (has_struck());
    return settings.failing_call - 1;
}

void expect_reported(mpem_status status, const Plan &plan)
{
    EXPECT_TRUE(status == MPEM_ERROR_DEVICE || status == MPEM_ERROR_MEMORY ||
                status == MPEM_ERROR_NO_DEVICE)
        << "status " << status << ": " << plan.message();
    EXPECT_GT(plan.message().size(), 10U);
}

TEST_P(EachCall, ThatFailsWhilePlanningOrDestroyingIsReportedAndLeaksNothing)
{
    Problem problem(GetParam().kind, GetParam().side);
    const long calls = fail_in_turn([&](const emulator::Settings &settings) {
        emulator::reset(settings);
        {
            Plan plan(problem, brief(GetParam().method));
            if (plan.status || has_struck())
                expect_reported(plan.status, plan);
        }
        EXPECT_EQ(emulator::resources(), emulator::Resources{});
    });
    EXPECT_GT(calls, 20);
}

TEST_P(EachCall, ThatFailsWhileSolvingIsReportedAndThePlanRecovers)
{
    Problem problem(GetParam().kind, GetParam().side);
    Plan plan(problem, brief(GetParam().method));
    const mpem_batch graded = {.truth = problem.truth.data()};
    ASSERT_EQ(plan.solve(graded), MPEM_OK) << plan.message();
    const Floats expected = plan.images;
    const emulator::Resources held = emulator::resources();

    const long calls = fail_in_turn([&](const emulator::Settings &settings) {
        emulator::reset(settings);
        plan.error.message[0] = '\0';
        const mpem_status status = plan.solve(graded);
        if (status || has_struck())
            expect_reported(status, plan);
        EXPECT_EQ(emulator::resources(), held);
    });
    EXPECT_GT(calls, 10);
    EXPECT_EQ(plan.images, expected);
}

INSTANTIATE_TEST_SUITE_P(Gpu, EachCall,
                         testing::Values(Job{"srm", "mpem", 6}, Job{"fourier", "forest", 6},
                                         Job{"dense", "linear", 2}, Job{"walsh", "linear", 4},
                                         Job{"callback", "linear", 4}),
                         [](const auto &job) { return std::string(job.param.kind); });

TEST_F(Gpu, UnderAutoAFailureWhileCheckingOrPlanningEndsInAStatedFallBackOrAWorkingGpu)
{
    Problem problem("pixels", 4);
    const Floats expected = solution(problem, brief("linear", MPEM_BACKEND_CPU));
    int fallbacks = 0;
    fail_in_turn([&](const emulator::Settings &settings) {
        emulator::reset(settings);
        set_gpu_checked(false);
        {
            Plan plan(problem, brief("linear", MPEM_BACKEND_AUTO));
            ASSERT_EQ(plan.status, MPEM_OK) << plan.message();
            if (std::string(plan.info.backend) == "cpu") {
                fallbacks++;
                EXPECT_TRUE(says(plan.warning(), "using the CPU: "));
            }
            if (has_struck()) {
                EXPECT_EQ(plan.solve(), MPEM_OK) << plan.message();
                EXPECT_EQ(plan.images, expected);
            }
        }
        EXPECT_EQ(emulator::resources(), emulator::Resources{});
    });
    EXPECT_GT(fallbacks, 50);
}

} // namespace
