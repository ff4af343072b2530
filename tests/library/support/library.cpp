// Chooses the back end from the environment, and skips the whole run if the machine lacks it.
#include "library/support/library.h"

#include <cstdlib>
#include <string>

mpem_backend backend_under_test()
{
    return std::getenv("MPEM_TEST_BACKEND") ? MPEM_BACKEND_CUDA : MPEM_BACKEND_CPU;
}

namespace
{

[[noreturn]] void skip_all(const std::string &reason)
{
    std::printf("skipped: %s\n", reason.c_str());
    std::exit(77);
}

struct Machine : testing::Environment {
    void SetUp() override
    {
        const char *isa = std::getenv("MPEM_TEST_ISA"), *gpu = std::getenv("MPEM_TEST_BACKEND");
        if (isa)
            setenv("MPEM_ISA", isa, 1);
        mpem_device_info device = {.size = sizeof device};
        mpem_error error = {.size = sizeof error};
        const bool found =
            mpem_device_describe(backend_under_test(), 0, &device, &error) == MPEM_OK;
        if (isa && (!found || std::string(isa) != device.name))
            skip_all(std::string("this processor has no ") + isa);
        if (gpu && !found && std::string(gpu) != "emulated")
            skip_all(error.message);
        ASSERT_TRUE(found) << error.message;
    }
};

[[maybe_unused]] const auto *const machine = testing::AddGlobalTestEnvironment(new Machine);

} // namespace
