// Conversions between types, and the positions that their refusals give.
#include <cmath>

#include "io/files.h"

namespace
{

using Convert = Files;

std::string objection(double value, io_type type)
{
    const double values[] = {0, 0, 0, 0, value, 0};
    double out[12];
    io_array array = view(IO_FLOAT64, {2, 3}, values);
    io_error error{};
    return io_copy_as(&array, 0, 6, type, out, &error) == IO_BAD_INPUT ? error.message : "";
}

TEST_F(Convert, AValueThatDoesNotFitIsRefusedWithItsPosition)
{
    for (io_type type : {IO_FLOAT32, IO_COMPLEX64, IO_INT64, IO_UINT8, IO_BOOL}) {
        EXPECT_TRUE(objection(NAN, type).starts_with("values has NaN at [1, 1]"));
        EXPECT_TRUE(objection(-INFINITY, type).starts_with("values has infinity at [1, 1]"));
        EXPECT_EQ(objection(255, type), "");
    }
    EXPECT_TRUE(objection(1e39, IO_FLOAT32).starts_with("values has 1e+39 at [1, 1]"));
    EXPECT_TRUE(objection(2.5, IO_INT64).starts_with("values has 2.5 at [1, 1]"));
    EXPECT_NE(objection(1e19, IO_INT64), "");
    EXPECT_NE(objection(256, IO_UINT8), "");
    EXPECT_NE(objection(-1, IO_UINT8), "");
    EXPECT_EQ(objection(NAN, IO_FLOAT64), "");
}

TEST_F(Convert, NaNFailsOnlyTheItemThatHasIt)
{
    std::vector<float> values(3 * 70000, 1), out(70000);
    values[70000 + 69999] = NAN;
    io_array array = view(IO_FLOAT32, {3, 70000}, values.data());
    EXPECT_EQ(io_copy_as(&array, 0, 70000, IO_FLOAT32, out.data(), &error), IO_OK);
    EXPECT_EQ(io_copy_as(&array, 140000, 70000, IO_FLOAT32, out.data(), &error), IO_OK);
    EXPECT_EQ(io_copy_as(&array, 70000, 70000, IO_FLOAT32, out.data(), &error), IO_BAD_INPUT);
    EXPECT_TRUE(says(error, "NaN at [1, 69999]"));
    EXPECT_EQ(io_convert(&array, IO_FLOAT32, &error), IO_BAD_INPUT);
    EXPECT_EQ(array.data, values.data());
}

TEST_F(Convert, AnImaginaryPartIsNeverDropped)
{
    const float values[] = {1, 0, 2, 3};
    io_array array = view(IO_COMPLEX64, {2}, values);
    float out[2];
    EXPECT_EQ(io_copy_as(&array, 0, 1, IO_FLOAT32, out, &error), IO_OK);
    EXPECT_EQ(io_copy_as(&array, 0, 2, IO_FLOAT32, out, &error), IO_BAD_INPUT);
    EXPECT_TRUE(says(error, "complex value at [1]"));
}

TEST_F(Convert, IndicesKeepAllTheirBits)
{
    const int64_t values[] = {INT64_MAX - 1};
    io_array array = view(IO_INT64, {1}, values);
    int64_t out = 0;
    ASSERT_EQ(io_copy_as(&array, 0, 1, IO_INT64, &out, &error), IO_OK);
    EXPECT_EQ(out, INT64_MAX - 1);
}

TEST_F(Convert, AMaskIsOneWhereverItIsNotZero)
{
    const uint8_t values[] = {0, 255, 1};
    io_array array = view(IO_UINT8, {3}, values);
    ASSERT_EQ(io_convert(&array, IO_BOOL, &error), IO_OK);
    EXPECT_EQ(memcmp(array.data, "\0\1\1", 3), 0);
    io_array_destroy(&array);
}

TEST_F(Convert, ASummaryCoversTheFiniteValues)
{
    const double values[] = {NAN, -3, 0, 8, INFINITY};
    io_array array = view(IO_FLOAT64, {5}, values);
    io_summary s;
    ASSERT_EQ(io_summarize(&array, &s, &error), IO_OK);
    EXPECT_EQ((Values{s.minimum, s.maximum, double(s.zeros), double(s.not_finite)}),
              (Values{-3, 8, 1, 2}));
}

Values levels(const io_array &array, double black, double white, int bits)
{
    io_array picture;
    io_error error;
    Values out(io_array_count(&array));
    EXPECT_EQ(io_quantize(&array, black, white, bits, &picture, &error), IO_OK);
    EXPECT_EQ(io_copy_as(&picture, 0, out.size(), IO_FLOAT64, out.data(), &error), IO_OK);
    io_array_destroy(&picture);
    return out;
}

TEST_F(Convert, QuantizingRoundsClipsAndTakesMagnitudes)
{
    const float values[] = {-1, 0, 0.25, 4, 3, 4};
    EXPECT_EQ(levels(view(IO_FLOAT32, {4}, values), 0, 1, 8), (Values{0, 0, 64, 255}));
    EXPECT_EQ(levels(view(IO_FLOAT32, {4}, values), 0, 0, 16), (Values{0, 13107, 16384, 65535}));
    EXPECT_EQ(levels(view(IO_COMPLEX64, {1}, values + 4), 0, 255, 8), Values{5});
    EXPECT_EQ(levels(view(IO_FLOAT32, {1}, values), 0, 0, 8), Values{0});
}

TEST_F(Convert, OnlyEqualChannelsAreDropped)
{
    uint16_t values[] = {5, 5, 5, 9, 9, 8};
    io_array array = view(IO_UINT16, {1, 2, 3}, values);
    array.colour = true;
    io_drop_equal_channels(&array);
    EXPECT_EQ(array.rank, 3);
    values[5] = 9;
    io_drop_equal_channels(&array);
    EXPECT_EQ(array.rank, 2);
    EXPECT_EQ(Values(values, values + 2), (Values{5, 9}));
}

} // namespace
