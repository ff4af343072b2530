// HDF5 files made by the library itself, with the types that h5py uses.
#include <hdf5.h>

#include "io/files.h"

namespace
{

class Hdf5 : public Files
{
protected:
    void SetUp() override
    {
        Files::SetUp();
        H5Fclose(H5Fcreate("a.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
    }

    static void add(const char *path, hid_t type, const std::vector<hsize_t> &shape,
                    const void *values)
    {
        hid_t file = H5Fopen("a.h5", H5F_ACC_RDWR, H5P_DEFAULT);
        hid_t space = H5Screate_simple(int(shape.size()), shape.data(), nullptr);
        hid_t links = H5Pcreate(H5P_LINK_CREATE);
        H5Pset_create_intermediate_group(links, 1);
        hid_t dataset = H5Dcreate2(file, path, type, space, links, H5P_DEFAULT, H5P_DEFAULT);
        EXPECT_GE(values ? H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) : 0, 0);
        H5Dclose(dataset);
        H5Pclose(links);
        H5Sclose(space);
        H5Fclose(file);
    }
};

TEST_F(Hdf5, ADatasetIsNamedByItsPathUnlessItIsTheOnlyOne)
{
    add("/run/y", H5T_STD_I16BE, {1, 2}, "\xff\xfe\1\2");
    add("/note", H5T_C_S1, {1}, "x");
    for (const char *argument : {"a.h5:/run/y", "a.h5:run/y", "a.h5"})
        EXPECT_TRUE(holds(argument, {1, 2}, {-2, 258}));
    EXPECT_TRUE(refused("a.h5:/note", "a.h5:/note is text"));
    EXPECT_TRUE(refused("a.h5:/run", "/run/y (1, 2)"));
}

TEST_F(Hdf5, ComplexAndBooleanValuesReadAsH5pyWritesThem)
{
    const float values[] = {1, 2, 3, 4};
    hid_t pair = H5Tcreate(H5T_COMPOUND, 8), truth = H5Tenum_create(H5T_NATIVE_INT8);
    H5Tinsert(pair, "r", 0, H5T_NATIVE_FLOAT);
    H5Tinsert(pair, "i", 4, H5T_NATIVE_FLOAT);
    H5Tenum_insert(truth, "FALSE", "\0");
    H5Tenum_insert(truth, "TRUE", "\1");
    add("k", pair, {2}, values);
    add("mask", truth, {2}, "\1\0");
    H5Tclose(pair);
    H5Tclose(truth);
    EXPECT_TRUE(holds("a.h5:k", {2}, {1, 2, 3, 4}));
    EXPECT_TRUE(holds("a.h5:mask", {2}, {1, 0}));
}

TEST_F(Hdf5, StringsOfFixedAndVariableLengthRead)
{
    const char *word = "walsh";
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, 5);
    add("fixed", text, {}, word);
    H5Tset_size(text, H5T_VARIABLE);
    add("variable", text, {}, &word);
    H5Tclose(text);
    EXPECT_EQ(read_string("a.h5", "fixed"), word);
    EXPECT_EQ(read_string("a.h5", "variable"), word);
}

TEST_F(Hdf5, AHugeOrCutDatasetIsRefused)
{
    add("huge", H5T_NATIVE_DOUBLE, {1 << 24, 1 << 24}, nullptr);
    add("unwritten", H5T_NATIVE_DOUBLE, {10000, 10000}, nullptr);
    EXPECT_TRUE(refused("a.h5:huge", "too large"));
    EXPECT_TRUE(refused("a.h5:unwritten", "more than the file holds"));
    save("cut.h5", load("a.h5").substr(0, 900));
    EXPECT_TRUE(refused("cut.h5", "cut off"));
}

TEST_F(Hdf5, AMatFileMadeByH5pyIsTransposedLikeMatlabsOwn)
{
    add("vecs", H5T_NATIVE_UINT8, {3, 2}, "\1\4\2\5\3\6");
    hid_t file = H5Fopen("a.h5", H5F_ACC_RDWR, H5P_DEFAULT), space = H5Screate(H5S_SCALAR);
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, 5);
    H5Tset_strpad(text, H5T_STR_NULLPAD);
    hid_t attribute = H5Acreate_by_name(file, "vecs", "MATLAB_class", text, space, H5P_DEFAULT,
                                        H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(attribute, text, "uint8");
    H5Aclose(attribute);
    H5Tclose(text);
    H5Sclose(space);
    H5Fclose(file);

    std::string header = "MATLAB 7.3 MAT-file";
    header.resize(512);
    save("a.mat", header + load("a.h5"));
    EXPECT_TRUE(holds("a.mat:vecs", {2, 3}, {1, 2, 3, 4, 5, 6}));
}

} // namespace
