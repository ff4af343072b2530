// Random arrays come back from each format that we write, whole or in pieces.
#include <random>

#include "io/files.h"

namespace
{

using RoundTrip = Files;

struct Sample {
    io_type type;
    Shape shape;
    bool colour;
    std::string bytes;
    Values values;

    io_array array() const
    {
        io_array result = view(type, shape, bytes.data());
        result.colour = colour;
        return result;
    }
};

template <typename T>
void fill(Sample &sample, size_t count, std::mt19937_64 &random)
{
    std::vector<T> values(count);
    for (T &value : values)
        if constexpr (std::is_floating_point_v<T>)
            value = T(std::ldexp(double(int64_t(random())), int(random() % 120) - 120));
        else
            value = T(sample.type == IO_BOOL ? random() % 2 : random());
    sample.bytes = bytes_of(values);
    sample.values.assign(values.begin(), values.end());
}

// Sides are at least 2, since several formats cannot tell an axis of length 1 from none.
Sample make_sample(io_type type, int rank, bool colour, std::mt19937_64 &random)
{
    Sample sample{type, {}, colour};
    size_t count = io_type_is_complex(type) ? 2 : 1;
    for (int axis = 0; axis < rank + colour; axis++)
        count *= sample.shape.emplace_back(axis == rank ? 3 : 2 + random() % (rank > 2 ? 5 : 18));
    constexpr void (*fillers[])(Sample &, size_t, std::mt19937_64 &) = {
        fill<uint8_t>,  fill<uint8_t>, fill<int8_t>,   fill<uint16_t>, fill<int16_t>,
        fill<uint32_t>, fill<int32_t>, fill<uint64_t>, fill<int64_t>,  fill<float>,
        fill<double>,   fill<float>,   fill<double>};
    fillers[type](sample, count, random);
    return sample;
}

struct Format {
    const char *extension;
    int least_rank, most_rank;
    bool has_colour;
    std::vector<io_type> types; // all, if empty
};

void write_in_pieces(const char *path, const Sample &sample)
{
    io_array array = sample.array();
    io_writer *writer = nullptr;
    io_error error;
    size_t count = io_array_count(&array), half = count / 2;
    const char *rest = sample.bytes.data() + half * io_type_size(sample.type);
    EXPECT_FALSE(io_writer_create(path, &array, &writer, &error) ||
                 io_writer_append(writer, array.data, half, &error) ||
                 io_writer_append(writer, rest, count - half, &error) ||
                 io_writer_commit(writer, &error))
        << error.message;
    io_writer_destroy(writer);
}

void check_round_trip(const Format &format, const Sample &sample)
{
    std::string whole = std::string("whole/a") + format.extension;
    std::string pieces = std::string("pieces/a") + format.extension;
    for (const char *folder : {"whole", "pieces"}) {
        std::filesystem::remove_all(folder);
        std::filesystem::create_directory(folder);
    }
    io_array array = sample.array();
    io_error error;
    ASSERT_EQ(io_write(whole.c_str(), &array, &error), IO_OK) << error.message;
    write_in_pieces(pieces.c_str(), sample);
    EXPECT_TRUE(load(whole) == load(pieces)) << whole;

    Read back(whole);
    if (!strcmp(format.extension, ".csv") &&
        (sample.type == IO_FLOAT32 || sample.type == IO_COMPLEX64))
        io_convert(&back, sample.type, &error);
    EXPECT_TRUE(holds(back, sample.shape, sample.values)) << io_type_name(sample.type);
    EXPECT_EQ(back.colour, sample.colour);
}

TEST_F(RoundTrip, EveryFormatGivesBackTheValuesAndTheShape)
{
    const Format formats[] = {
        {".npy", 0, 5, false},
        {".npz", 0, 5, false},
        {".mat", 2, 5, false},
        {".TIF", 2, 3, true},
        {".csv", 1, 2, false},
        {".png", 2, 2, true, {IO_UINT8, IO_UINT16}},
        {".CFL", 2, 3, false, {IO_COMPLEX64}},
    };
    std::mt19937_64 random(1);
    for (const Format &format : formats)
        for (size_t trial = 0; trial < 3 * (IO_COMPLEX128 + 1); trial++) {
            io_type type = format.types.empty() ? io_type(trial % (IO_COMPLEX128 + 1))
                                                : format.types[trial % format.types.size()];
            int rank =
                format.least_rank + int(random() % (format.most_rank - format.least_rank + 1));
            bool colour = format.has_colour && random() % 2;
            check_round_trip(format, make_sample(type, rank, colour, random));
        }
}

TEST_F(RoundTrip, AProblemKeepsItsNamesAndStrings)
{
    const float y[] = {1, 2};
    io_array array = view(IO_FLOAT32, {2, 1}, y), empty = view(IO_FLOAT32, {0, 2}, nullptr);
    const io_variable variables[] = {
        {"operator", nullptr, "walsh"}, {"y", &array}, {"none", &empty}};
    for (const std::string path : {"p.npz", "p.mat"}) {
        ASSERT_EQ(io_write_variables(path.c_str(), variables, 3, &error), IO_OK) << error.message;
        EXPECT_EQ(read_string(path.c_str(), "operator"), "walsh");
        EXPECT_TRUE(holds(Read(path + ":y"), {2, 1}, {1, 2}));
        EXPECT_TRUE(holds(Read(path + ":none"), {0, 2}, {}));
    }
    EXPECT_EQ(io_write_variables("p.npy", variables, 3, &error), IO_BAD_INPUT);
}

TEST_F(RoundTrip, TwoColumnsOfWholeNumbersAreNotWrittenAmbiguously)
{
    const uint8_t values[] = {1, 5, 2, 5};
    io_array array = view(IO_UINT8, {2, 2}, values);
    ASSERT_EQ(io_write("a.csv", &array, &error), IO_OK);
    EXPECT_TRUE(holds("a.csv", {2, 2}, {1, 5, 2, 5}));
}

} // namespace
