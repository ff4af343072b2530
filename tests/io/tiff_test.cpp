// TIFF files made by libtiff, in the layouts that cameras and drivers use.
#include <tiffio.h>

#include "io/files.h"

namespace
{

using Tiff = Files;
using Tags = std::vector<std::pair<uint32_t, int>>;

// Appends a page of the given strips or tiles.
void add_page(int cols, int rows, int bits, const Tags &tags, std::vector<std::string> blocks,
              uint16_t *palette = nullptr)
{
    TIFF *tiff = TIFFOpen("a.tif", "ab");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, cols);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, rows);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, bits);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, palette ? PHOTOMETRIC_PALETTE : PHOTOMETRIC_MINISBLACK);
    if (palette)
        TIFFSetField(tiff, TIFFTAG_COLORMAP, palette, palette + 2, palette + 4);
    for (auto [tag, value] : tags)
        TIFFSetField(tiff, tag, value);
    for (size_t i = 0; i < blocks.size(); i++) {
        auto write = TIFFIsTiled(tiff) ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip;
        EXPECT_GT(write(tiff, i, blocks[i].data(), tmsize_t(blocks[i].size())), 0);
    }
    TIFFClose(tiff);
}

TEST_F(Tiff, PackedSamplesKeepTheirValuesAndMinIsWhiteIsInverted)
{
    add_page(3, 1, 12, {}, {"\x12\x34\x56\x78\x90"});
    add_page(2, 1, 4, {{TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE}}, {"\x1f"});
    EXPECT_TRUE(holds("a.tif:1", {1, 3}, {0x123, 0x456, 0x789}));
    EXPECT_EQ(Read("a.tif:1").white, 4095);
    EXPECT_TRUE(holds("a.tif:2", {1, 2}, {14, 0}));
    EXPECT_TRUE(refused("a.tif", "not a stack"));
    EXPECT_TRUE(refused("a.tif:3", "from 1 to 2"));
}

TEST_F(Tiff, APaletteIsLookedUp)
{
    uint16_t palette[] = {1000, 2000, 3000, 4000, 5000, 6000};
    add_page(2, 1, 1, {}, {"\x80"}, palette);
    EXPECT_TRUE(holds("a.tif", {1, 2, 3}, {2000, 4000, 6000, 1000, 3000, 5000}));
}

TEST_F(Tiff, SeparatePlanesAreInterleavedAndAlphaIsDropped)
{
    add_page(2, 1, 8,
             {{TIFFTAG_SAMPLESPERPIXEL, 4},
              {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB},
              {TIFFTAG_PLANARCONFIG, PLANARCONFIG_SEPARATE}},
             {"\1\4", "\2\5", "\3\6", "\7\7"});
    EXPECT_TRUE(holds("a.tif", {1, 2, 3}, {1, 2, 3, 4, 5, 6}));
}

TEST_F(Tiff, CompressedTilesAreCroppedToThePicture)
{
    std::vector<float> left(256, 1.5), right(256, -2);
    add_page(17, 1, 32,
             {{TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP},
              {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
              {TIFFTAG_TILEWIDTH, 16},
              {TIFFTAG_TILELENGTH, 16}},
             {bytes_of(left), bytes_of(right)});
    Values expected(16, 1.5);
    expected.push_back(-2);
    EXPECT_TRUE(holds("a.tif", {1, 17}, expected));
}

TEST_F(Tiff, PagesAreAStackWithoutTheirThumbnails)
{
    add_page(2, 1, 8, {}, {"\1\2"});
    add_page(1, 1, 8, {{TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE}}, {"\7"});
    add_page(2, 1, 8, {}, {"\3\4"});
    EXPECT_TRUE(holds("a.tif", {2, 1, 2}, {1, 2, 3, 4}));
    std::filesystem::rename("a.tif", "no-extension");
    EXPECT_TRUE(holds("no-extension", {2, 1, 2}, {1, 2, 3, 4}));
}

TEST_F(Tiff, ACutStackIsRefusedRatherThanShortened)
{
    add_page(2, 1, 8, {}, {"\1\2"});
    size_t first_page = load("a.tif").size();
    add_page(2, 1, 8, {}, {"\3\4"});
    for (size_t size = load("a.tif").size() - 5; size >= first_page; size--) {
        std::filesystem::resize_file("a.tif", size);
        EXPECT_TRUE(refused("a.tif", "cut off")) << size;
    }
}

TEST_F(Tiff, AHeaderThatPromisesTooManyPixelsIsRefused)
{
    add_page(30000, 30000, 8, {{TIFFTAG_ROWSPERSTRIP, 30000}}, {"\1\2"});
    EXPECT_TRUE(refused("a.tif", "more than the file holds"));
}

} // namespace
