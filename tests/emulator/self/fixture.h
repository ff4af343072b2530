// A fresh emulated machine for each test.
#pragma once

#include "emulator/buffers.h"
#include "emulator/control.h"

class Emulator : public testing::Test
{
protected:
    void SetUp() override { emulator::reset({}); }
    void TearDown() override { EXPECT_EQ(emulator::resources(), emulator::Resources{}); }
};

inline testing::AssertionResult defect_says(const char *words)
{
    if (std::string(emulator::first_defect()).find(words) != std::string::npos)
        return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << "the first defect is '" << emulator::first_defect() << "'";
}
