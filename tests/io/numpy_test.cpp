// .npy files composed byte by byte from NumPy's specification, and .npz archives of them.
#include <zip.h>

#include <cmath>
#include <map>

#include "io/files.h"

namespace
{

using namespace std::string_literals;
using Numpy = Files;

std::string npy(const std::string &type, const std::string &shape, const std::string &values,
                bool fortran = false, char version = 1)
{
    std::string header = "{'descr': " + type +
                         ", 'fortran_order': " + (fortran ? "True" : "False") +
                         ", 'shape': " + shape + ", }\n";
    return "\x93NUMPY"s + version + '\0' + char(header.size()) +
           std::string(version == 1 ? 1 : 3, '\0') + header + values;
}

void save_npz(const char *path, int method, const std::map<std::string, std::string> &members)
{
    zip_t *archive = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto &[name, bytes] : members) {
        zip_source_t *source = zip_source_buffer(archive, bytes.data(), bytes.size(), 0);
        zip_set_file_compression(archive, zip_file_add(archive, name.c_str(), source, 0), method,
                                 0);
    }
    ASSERT_EQ(zip_close(archive), 0);
}

TEST_F(Numpy, EveryTypeReadsInBothByteOrders)
{
    struct Case {
        const char *type;
        std::vector<std::string> big_endian_parts;
        io_type kept_as;
        Values values;
    };
    const Case cases[] = {
        {"b1", {"\1"}, IO_BOOL, {1}},
        {"u1", {"\xfe"}, IO_UINT8, {254}},
        {"i1", {"\xfe"}, IO_INT8, {-2}},
        {"u2", {"\xff\xfe"}, IO_UINT16, {65534}},
        {"i2", {"\xff\xfe"}, IO_INT16, {-2}},
        {"u4", {"\xff\xff\xff\xfe"}, IO_UINT32, {4294967294}},
        {"i4", {"\xff\xff\xff\xfe"}, IO_INT32, {-2}},
        {"u8", {"\x80\0\0\0\0\0\0\0"s}, IO_UINT64, {0x1p63}},
        {"i8", {"\xff\xff\xff\xff\xff\xff\xff\xfe"}, IO_INT64, {-2}},
        {"f2", {"\xfb\xff"}, IO_FLOAT32, {-65504}},
        {"f2", {"\0\1"s}, IO_FLOAT32, {0x1p-24}},
        {"f2", {"\x7c\0"s}, IO_FLOAT32, {INFINITY}},
        {"f4", {"\x3f\xc0\0\0"s}, IO_FLOAT32, {1.5}},
        {"f8", {"\x3f\xf8\0\0\0\0\0\0"s}, IO_FLOAT64, {1.5}},
        {"c8", {"\x3f\xc0\0\0"s, "\xc0\0\0\0"s}, IO_COMPLEX64, {1.5, -2}},
        {"c16", {"\x3f\xf8\0\0\0\0\0\0"s, "\xc0\0\0\0\0\0\0\0"s}, IO_COMPLEX128, {1.5, -2}},
    };
    for (const Case &c : cases)
        for (char order : {'<', '>'}) {
            std::string bytes;
            for (const std::string &part : c.big_endian_parts)
                bytes += order == '>' ? part : std::string(part.rbegin(), part.rend());
            save("a.npy", npy("'"s + order + c.type + "'", "(1,)", bytes));
            save_npz("a.npz", ZIP_CM_DEFLATE, {{"a.npy", load("a.npy")}});
            EXPECT_EQ(Read("a.npy").type, c.kept_as) << c.type;
            EXPECT_TRUE(holds("a.npy", {1}, c.values)) << order << c.type;
            EXPECT_TRUE(holds("a.npz", {1}, c.values)) << order << c.type;
            EXPECT_TRUE(holds(Read("a.npy", {.in_pieces = true}), {1}, c.values));
        }
}

TEST_F(Numpy, FortranOrderGivesTheSameArrayInEveryHeaderVersion)
{
    const Shape shape = {17, 2, 3, 19};
    std::vector<int16_t> stored(17 * 2 * 3 * 19);
    Values expected;
    for (int i = 0; i < 17; i++)
        for (int j = 0; j < 2; j++)
            for (int k = 0; k < 3; k++)
                for (int l = 0; l < 19; l++) {
                    stored[i + 17 * (j + 2 * (k + 3 * l))] = int16_t(expected.size());
                    expected.push_back(double(expected.size()));
                }
    for (int version : {1, 2, 3}) {
        save("a.npy", npy("'=i2'", "(17L, 2, 3, 19)", bytes_of(stored), true, char(version)));
        EXPECT_TRUE(holds(Read("a.npy", {.in_pieces = true}), shape, expected));
    }
}

TEST_F(Numpy, ScalarsAndEmptyArraysKeepTheirShapes)
{
    save("scalar.npy", npy("'|u1'", "()", "\7"));
    save("empty.npy", npy("'<f8'", "(0, 3)", "", true));
    EXPECT_TRUE(holds("scalar.npy", {}, {7}));
    EXPECT_TRUE(holds("empty.npy", {0, 3}, {}));
}

TEST_F(Numpy, WhatIsNotNumericIsRefusedForWhatItIs)
{
    for (auto [type, what] : {std::pair{"'|O'", "Python object array"},
                              {"[('a', '<f4')]", "structured array"},
                              {"'<M8[ns]'", "dates"},
                              {"'<U1'", "array of strings"}}) {
        save("a.npy", npy(type, "(2,)", std::string(16, '.')));
        EXPECT_TRUE(refused("a.npy", what));
    }
}

TEST_F(Numpy, AHeaderThatPromisesTooMuchIsRefused)
{
    for (const char *shape : {"(100000, 100000)", "(4294967296, 4294967296)", "(-1,)",
                              "(99999999999999999999999,)", "(0, 4294967296, 4294967296)"}) {
        save("a.npy", npy("'<f4'", shape, "1234"));
        EXPECT_TRUE(refused("a.npy", "damaged")) << shape;
    }
}

TEST_F(Numpy, AnArrayLargerThanMemoryIsTakenInPieces)
{
    // One terabyte, of which the file system stores only the start.
    save("a.npy", npy("'=i2'", "(536870912, 1024)", bytes_of<int16_t>({1, 2, 3})));
    std::error_code unsupported;
    std::filesystem::resize_file("a.npy", (1ULL << 40) + 128, unsupported);
    if (unsupported)
        GTEST_SKIP() << "this file system has no large sparse files";

    Read array("a.npy", {.in_pieces = true});
    ASSERT_EQ(array.status, IO_OK) << array.error.message;
    float piece[2];
    ASSERT_EQ(io_copy_as(&array, 1, 2, IO_FLOAT32, piece, &error), IO_OK);
    EXPECT_EQ(Values(piece, piece + 2), (Values{2, 3}));
    ASSERT_EQ(io_copy_as(&array, (1ULL << 39) - 2, 2, IO_FLOAT32, piece, &error), IO_OK);
    EXPECT_EQ(Values(piece, piece + 2), (Values{0, 0}));
    EXPECT_EQ(io_convert(&array, IO_COMPLEX64, &error), IO_BAD_INPUT);
    EXPECT_TRUE(says(error, "too large"));
}

TEST_F(Numpy, ChangingAMappedArrayLeavesItsFileAlone)
{
    std::string bytes = npy("'|u1'", "(2000000,)", std::string(2000000, '\5'));
    save("a.npy", bytes);
    Read array("a.npy");
    ASSERT_EQ(array.status, IO_OK);
    EXPECT_EQ(static_cast<uint8_t *>(array.data)[1999999], 5);
    memset(array.data, 0, 2000000);
    EXPECT_TRUE(load("a.npy") == bytes);
}

TEST_F(Numpy, StoredAndDeflatedArchivesListAndReadTheSame)
{
    for (int method : {ZIP_CM_STORE, ZIP_CM_DEFLATE}) {
        save_npz("p.npz", method,
                 {{"y.npy", npy("'|u1'", "(2,)", "\1\2")},
                  {"mask.npy", npy("'|b1'", "(1, 1)", "\1")},
                  {"bytes.npy", npy("'|S5'", "()", "srm\0\0"s)},
                  {"wide.npy", npy("'>U2'", "(1,)", "\0\0\0a\0\0\0\xe9"s)},
                  {"long.npy", npy("'|S16'", "()", "0123456789abcdef")},
                  {"notes.npy", npy("'|O'", "()", "pickle")},
                  {"readme.txt", "hello"}});
        EXPECT_TRUE(holds("p.npz:y", {2}, {1, 2}));
        EXPECT_EQ(read_string("p.npz", "bytes"), "srm");
        EXPECT_EQ(read_string("p.npz", "wide"), "a\u00e9");
        EXPECT_TRUE(read_string("p.npz", "long").starts_with("p.npz:long is too long"));
        EXPECT_TRUE(read_string("p.npz", "y").starts_with("p.npz:y must be one string"));
        EXPECT_TRUE(refused("p.npz", "mask (1, 1), y (2,)"));
        EXPECT_TRUE(refused("p.npz:z", "mask (1, 1), y (2,)"));
        EXPECT_TRUE(refused("p.npz:notes", "p.npz:notes is a Python object array"));
    }
}

TEST_F(Numpy, ACutOrAlteredFileIsRefused)
{
    save("a.npy", npy("'|u1'", "(8192,)", std::string(8188, 'x') + "last"));
    save_npz("a.npz", ZIP_CM_STORE, {{"a.npy", load("a.npy")}});
    save_npz("b.npz", ZIP_CM_DEFLATE, {{"a.npy", load("a.npy")}});
    EXPECT_TRUE(refused_when_cut("b.npz"));

    std::string stored = load("a.npz"), deflated = load("b.npz");
    save("a.npz", stored.replace(stored.find("last"), 4, "lost"));
    EXPECT_TRUE(refused("a.npz", "checksum"));
    deflated[deflated.find("PK\1\2") + 16] ^= 1;
    save("b.npz", deflated);
    EXPECT_TRUE(refused("b.npz", "CRC"));

    save("c.npy", npy("'<f4'", "(2,)", "12345678"));
    save_npz("c.npz", ZIP_CM_STORE, {{"c.npy", load("c.npy")}});
    EXPECT_TRUE(refused_when_cut("c.npy"));
    EXPECT_TRUE(refused_when_cut("c.npz"));
}

TEST_F(Numpy, WrittenFilesFollowTheSpecification)
{
    const uint8_t values[] = {1, 2};
    io_array array = view(IO_UINT8, {2}, values);
    ASSERT_EQ(io_write("a.npy", &array, &error), IO_OK);
    std::string header =
        "\x93NUMPY\1\0\x76\0{'descr': '|u1', 'fortran_order': False, 'shape': (2,), }"s;
    header.resize(127, ' ');
    EXPECT_EQ(load("a.npy"), header + "\n\1\2");
}

} // namespace
