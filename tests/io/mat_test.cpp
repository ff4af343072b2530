// MAT files made by matio in each version.
#include <matio.h>

#include "io/files.h"

namespace
{

using Mat = Files;

struct Version {
    mat_ft version;
    matio_compression compression;
};

const Version VERSION_4 = {MAT_FT_MAT4, MAT_COMPRESSION_NONE},
              VERSION_6 = {MAT_FT_MAT5, MAT_COMPRESSION_NONE},
              VERSION_7 = {MAT_FT_MAT5, MAT_COMPRESSION_ZLIB},
              VERSION_7_3 = {MAT_FT_MAT73, MAT_COMPRESSION_ZLIB};

void save_mat(Version v, std::initializer_list<matvar_t *> variables)
{
    std::filesystem::remove("a.mat");
    mat_t *mat = Mat_CreateVer("a.mat", nullptr, v.version);
    for (matvar_t *variable : variables) {
        EXPECT_EQ(Mat_VarWrite(mat, variable, v.compression), 0);
        Mat_VarFree(variable);
    }
    Mat_Close(mat);
}

matvar_t *make(const char *name, matio_classes kind, matio_types type, Shape shape,
               const void *data, int flags = 0)
{
    return Mat_VarCreate(name, kind, type, int(shape.size()), shape.data(),
                         const_cast<void *>(data), flags);
}

// [1 2 3; 4 5 6], column by column.
double columns[] = {1, 4, 2, 5, 3, 6};

matvar_t *matrix(const char *name)
{
    return make(name, MAT_C_DOUBLE, MAT_T_DOUBLE, {2, 3}, columns);
}

TEST_F(Mat, TheSameVariableGivesTheSameArrayInEveryVersion)
{
    double imaginary[] = {-1, -4, -2, -5, -3, -6};
    mat_complex_split_t parts = {columns, imaginary};
    mat_uint32_t rows[] = {1, 0}, starts[] = {0, 1, 1, 2};
    mat_sparse_t sparse = {2, rows, 2, starts, 4, 2, columns};
    for (Version v : {VERSION_4, VERSION_6, VERSION_7, VERSION_7_3}) {
        save_mat(v, {make("s", MAT_C_SPARSE, MAT_T_DOUBLE, {2, 3}, &sparse), matrix("a"),
                     make("z", MAT_C_DOUBLE, MAT_T_DOUBLE, {2, 3}, &parts, MAT_F_COMPLEX),
                     make("operator", MAT_C_CHAR, MAT_T_UINT8, {1, 3}, "srm")});
        EXPECT_TRUE(holds("a.mat:a", {2, 3}, {1, 2, 3, 4, 5, 6}));
        EXPECT_TRUE(holds("a.mat:z", {2, 3}, {1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6}));
        EXPECT_TRUE(holds("a.mat:s", {2, 3}, {0, 0, 4, 1, 0, 0}));
        EXPECT_EQ(read_string("a.mat", "operator"), "srm");
        EXPECT_TRUE(refused("a.mat", "a (2, 3)"));
    }
}

TEST_F(Mat, FieldsAreNamedWithDotsAndWhatIsNotNumericIsSkipped)
{
    const char *fields[] = {"mask", nullptr}, *outer_fields[] = {"inner", nullptr};
    const size_t one[] = {1, 1};
    for (Version v : {VERSION_6, VERSION_7, VERSION_7_3}) {
        matvar_t *inner = Mat_VarCreateStruct2(nullptr, 2, one, fields);
        matvar_t *rig = Mat_VarCreateStruct2("rig", 2, one, outer_fields);
        matvar_t *cell = make("notes", MAT_C_CELL, MAT_T_CELL, {1, 1}, nullptr);
        Mat_VarSetStructFieldByName(
            inner, "mask", 0,
            make(nullptr, MAT_C_UINT8, MAT_T_UINT8, {2, 2}, "\1\1\0\1", MAT_F_LOGICAL));
        Mat_VarSetStructFieldByName(rig, "inner", 0, inner);
        Mat_VarSetCell(cell, 0, matrix(nullptr));
        save_mat(v, {cell, rig});
        EXPECT_TRUE(holds("a.mat:rig.inner.mask", {2, 2}, {1, 0, 1, 1}));
        EXPECT_EQ(Read("a.mat").type, IO_BOOL);
        EXPECT_TRUE(refused("a.mat:notes", "a.mat:notes is a cell array"));
        EXPECT_TRUE(refused("a.mat:rig", "rig.inner.mask (2, 2)"));
    }
}

TEST_F(Mat, AnObjectIsRefusedByNameAndHidesNothing)
{
    // An element of the opaque class: flags, then its name, its type system and its class.
    save_mat(VERSION_6, {matrix("a")});
    std::string object = bytes_of<uint32_t>({MAT_T_MATRIX, 40, MAT_T_UINT32, 8, MAT_C_OPAQUE, 0});
    for (const char *word : {"rig1", "MCOS", "Scan"})
        object += bytes_of<uint32_t>({4 << 16 | MAT_T_INT8}) + word;
    save("a.mat", load("a.mat").insert(128, object));
    EXPECT_TRUE(refused("a.mat:rig1", "a.mat:rig1 is a MATLAB object"));
    EXPECT_TRUE(holds("a.mat", {2, 3}, {1, 2, 3, 4, 5, 6}));
}

TEST_F(Mat, ACutFileIsRefused)
{
    for (Version v : {VERSION_4, VERSION_6, VERSION_7}) {
        save_mat(v, {matrix("a")});
        EXPECT_TRUE(refused_when_cut("a.mat"));
    }
}

TEST_F(Mat, AShapeThatLiesIsRefused)
{
    for (uint32_t rows : {3U, 1U << 30}) {
        save_mat(VERSION_6, {matrix("a"), matrix("b")});
        std::string bytes = load("a.mat");
        save("a.mat",
             bytes.replace(bytes.find(bytes_of<uint32_t>({2, 3})), 4, bytes_of<uint32_t>({rows})));
        EXPECT_TRUE(refused("a.mat:a", "damaged"));
    }
}

} // namespace
