// BART's pairs of files: column-major, with the image in two of the first three dimensions.
#include "io/files.h"

namespace
{

using Cfl = Files;

// The values are 0, 1, 2 in the order of the file.
void save_cfl(const std::string &dimensions, size_t count)
{
    std::vector<float> values(2 * count);
    for (size_t i = 0; i < count; i++)
        values[2 * i] = float(i);
    save("k.hdr", "# Dimensions\n" + dimensions + "\n# Creator\nBART\n");
    save("k.cfl", bytes_of(values));
}

TEST_F(Cfl, TheFirstImageDimensionIsRowsUnderEveryName)
{
    for (const char *dimensions : {"2 3", "1 2 3 1 1 ", "2 1 3\r"}) {
        save_cfl(dimensions, 6);
        for (const char *name : {"k", "k.cfl", "k.hdr"})
            EXPECT_TRUE(holds(name, {2, 3}, {0, 0, 2, 0, 4, 0, 1, 0, 3, 0, 5, 0}));
    }
}

TEST_F(Cfl, CoilsAndThenTheBatchLead)
{
    save_cfl("1 2 1 2 1 1 1 1 1 1 2", 8);
    EXPECT_TRUE(holds("k", {2, 2, 1, 2}, {0, 0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7, 0}));
}

TEST_F(Cfl, AnImageKeepsTheDimensionsThatCameInWithOneCoil)
{
    save_cfl("1 2 3 4", 24);
    Read kspace("k");
    const float values[] = {1, 2, 3, 4, 5, 6};
    io_array image = view(IO_FLOAT32, {2, 3}, values);
    memcpy(image.cfl_dims, kspace.cfl_dims, sizeof image.cfl_dims);
    ASSERT_EQ(io_write("image.cfl", &image, &error), IO_OK);
    EXPECT_EQ(load("image.hdr"), "# Dimensions\n1 2 3 1 1 1 1 1 1 1 1 1 1 1 1 1 \n");
    EXPECT_EQ(load("image.cfl"), bytes_of<float>({1, 0, 4, 0, 2, 0, 5, 0, 3, 0, 6, 0}));
}

TEST_F(Cfl, AHeaderThatDoesNotFitIsRefused)
{
    for (auto [dimensions, phrase] : {std::pair{"2 3", "64 bytes"},
                                      {"3 3", "64 bytes"},
                                      {"4294967296 4294967296 8", "64 bytes"},
                                      {"2 2 2", "bart slice"},
                                      {"8 0", "k.hdr"},
                                      {"-8", "k.hdr"},
                                      {"", "k.hdr"}}) {
        save_cfl(dimensions, 8);
        EXPECT_TRUE(refused("k.cfl", phrase)) << dimensions;
    }
    std::filesystem::remove("k.hdr");
    EXPECT_TRUE(refused("k.cfl", "cannot open k.hdr"));
}

} // namespace
