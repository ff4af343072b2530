// PNG, JPEG and PNM pictures, and folders of them.
#include <png.h>
#include <zlib.h>

#include <jpeglib.h>

#include "io/files.h"

namespace
{

using namespace std::string_literals;
using Picture = Files;

std::string big_endian(uint32_t value)
{
    return {char(value >> 24), char(value >> 16), char(value >> 8), char(value)};
}

std::string chunk(const std::string &body)
{
    return big_endian(body.size() - 4) + body +
           big_endian(crc32(0, reinterpret_cast<const Bytef *>(body.data()), body.size()));
}

// `rows` are as the PNG specification lays them out, each led by its filter.
void save_png(uint32_t width, uint32_t height, char bits, char colour, const std::string &rows,
              const std::string &other_chunks = "", bool interlaced = false)
{
    Bytef packed[256];
    uLongf size = sizeof packed;
    compress(packed, &size, reinterpret_cast<const Bytef *>(rows.data()), rows.size());
    save("a.png", "\x89PNG\r\n\x1a\n" +
                      chunk("IHDR" + big_endian(width) + big_endian(height) + bits + colour +
                            "\0\0"s + char(interlaced)) +
                      other_chunks + chunk("IDAT" + std::string(packed, packed + size)) +
                      chunk("IEND"));
}

TEST_F(Picture, PngSamplesKeepTheirStoredValuesAndDepth)
{
    save_png(3, 1, 2, PNG_COLOR_TYPE_GRAY, "\0\x6c"s, chunk("gAMA" + big_endian(100000)));
    Read narrow("a.png");
    EXPECT_TRUE(holds(narrow, {1, 3}, {1, 2, 3}));
    EXPECT_EQ(narrow.bits, 2);
    EXPECT_EQ(narrow.white, 3);

    save_png(1, 1, 16, PNG_COLOR_TYPE_RGB_ALPHA, "\0\1\2\3\4\5\6\0\0"s);
    EXPECT_TRUE(holds("a.png", {1, 1, 3}, {0x102, 0x304, 0x506}));
    EXPECT_TRUE(Read("a.png").colour);
}

TEST_F(Picture, APngPaletteIsLookedUpAndItsAlphaDropped)
{
    save_png(2, 1, 1, PNG_COLOR_TYPE_PALETTE, "\0\x80"s,
             chunk("PLTE\1\2\3\4\5\6") + chunk("tRNS\0"s));
    EXPECT_TRUE(holds("a.png", {1, 2, 3}, {4, 5, 6, 1, 2, 3}));
}

TEST_F(Picture, AnInterlacedPngIsPutInOrder)
{
    save_png(2, 2, 8, PNG_COLOR_TYPE_GRAY, "\0\1\0\2\0\3\4"s, "", true);
    EXPECT_TRUE(holds("a.png", {2, 2}, {1, 2, 3, 4}));
    EXPECT_TRUE(refused_when_cut("a.png"));
}

TEST_F(Picture, AHeaderThatPromisesTooManyPixelsIsRefused)
{
    save_png(60000, 60000, 8, PNG_COLOR_TYPE_GRAY, "\0\0"s);
    save("a.pgm", "P5 60000 60000 255\n...");
    EXPECT_TRUE(refused("a.png", "(60000, 60000), more than the file holds"));
    EXPECT_TRUE(refused("a.pgm", "(60000, 60000), more than the file holds"));
}

// Two flat blocks side by side, which JPEG keeps exactly at its best quality.
Values save_jpeg(const char *path)
{
    jpeg_compress_struct encoder;
    jpeg_error_mgr handlers;
    encoder.err = jpeg_std_error(&handlers);
    jpeg_create_compress(&encoder);
    FILE *stream = fopen(path, "wb");
    jpeg_stdio_dest(&encoder, stream);
    encoder.image_width = 16;
    encoder.image_height = encoder.input_components = 1;
    encoder.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&encoder);
    jpeg_set_quality(&encoder, 100, TRUE);
    jpeg_start_compress(&encoder, TRUE);
    JSAMPLE samples[16], *row = samples;
    memset(samples, 40, 8);
    memset(samples + 8, 200, 8);
    jpeg_write_scanlines(&encoder, &row, 1);
    jpeg_finish_compress(&encoder);
    jpeg_destroy_compress(&encoder);
    fclose(stream);
    return {samples, samples + 16};
}

TEST_F(Picture, AJpegReadsEvenIfMisnamedButNotIfCut)
{
    EXPECT_TRUE(holds("misnamed.png", {1, 16}, save_jpeg("misnamed.png")));
    save_jpeg("a.jpg");
    EXPECT_TRUE(refused_when_cut("a.jpg", "", 2));
}

TEST_F(Picture, PlainAndRawPnmAgree)
{
    struct Case {
        std::string plain, raw;
        Shape shape;
        Values values;
    };
    for (const Case &c : {
             Case{"P1\n# black is 1\n3 2\n100 0 1 1",
                  "P4 3 2\n\x80\x60",
                  {2, 3},
                  {0, 1, 1, 1, 0, 0}},
             Case{"P2 2 1 1000\n7 999\n", "P5 2 1 1000\n\0\7\3\xe7"s, {1, 2}, {7, 999}},
             Case{"P3 1 1 255 10 32 3", "P6\n1 1\n255\n\n \3", {1, 1, 3}, {10, 32, 3}},
         }) {
        save("plain.pnm", c.plain);
        save("raw.pnm", c.raw);
        EXPECT_TRUE(holds("plain.pnm", c.shape, c.values));
        EXPECT_TRUE(holds("raw.pnm", c.shape, c.values));
        EXPECT_TRUE(refused_when_cut("raw.pnm"));
    }
    save("a.pgm", "P2 2 1 9 1 10");
    EXPECT_TRUE(refused("a.pgm", "[0, 1]"));
    save("a.pgm", "P2 1 1 9 1\nP2 1 1 9 2");
    EXPECT_TRUE(refused("a.pgm", "several pictures"));
}

TEST_F(Picture, AFolderIsAStackInNaturalOrder)
{
    std::filesystem::create_directory("shown");
    EXPECT_TRUE(refused("shown", "no PNG"));
    int level = 0;
    for (const char *name : {"p2.pgm", "P9.PGM", "p010.pgm", "p11_2.pgm", "p11_10.pgm"})
        save("shown/"s + name, "P2 1 1 9 " + std::to_string(level++));
    save("shown/notes.txt", "7");
    save("shown/._p2.pgm", "left by macOS");
    EXPECT_TRUE(holds("shown/", {5, 1, 1}, {0, 1, 2, 3, 4}));

    save("shown/p12.pgm", "P2 2 1 9 0 0");
    EXPECT_TRUE(refused("shown", "p12.pgm is 1x2"));
}

TEST_F(Picture, GreySavedAsColourJoinsAGreyStackInAnyPlace)
{
    std::filesystem::create_directory("shown");
    save("shown/1.ppm", "P3 1 1 9 4 4 4");
    save("shown/2.pgm", "P2 1 1 9 5");
    save("shown/3.ppm", "P3 1 1 9 6 6 6");
    EXPECT_TRUE(holds("shown", {3, 1, 1}, {4, 5, 6}));
    save("shown/3.ppm", "P3 1 1 9 6 7 8");
    EXPECT_TRUE(holds("shown", {3, 1, 1, 3}, {4, 4, 4, 5, 5, 5, 6, 7, 8}));
}

} // namespace
