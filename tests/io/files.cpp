// Implements the fixture and the assertions that the tests of files share.
#include "io/files.h"

#include <algorithm>
#include <fstream>
#include <sstream>

void Files::SetUp()
{
    std::string name = testing::TempDir() + "mpem-io-XXXXXX";
    ASSERT_TRUE(mkdtemp(name.data()));
    folder = name;
    previous = std::filesystem::current_path();
    std::filesystem::current_path(folder);
}

void Files::TearDown()
{
    std::filesystem::current_path(previous);
    std::filesystem::remove_all(folder);
}

Read::Read(const std::string &argument, io_read_options options) : io_array{}
{
    status = io_read(argument.c_str(), &options, this, &error);
}

io_array view(io_type type, const Shape &shape, const void *data)
{
    io_array array{.type = type, .rank = int(shape.size()), .data = const_cast<void *>(data)};
    std::copy(shape.begin(), shape.end(), array.shape);
    snprintf(array.name, sizeof array.name, "values");
    return array;
}

void save(const std::string &path, const std::string &bytes)
{
    std::filesystem::remove(path); // truncating would make the file system flush
    std::ofstream(path, std::ios::binary) << bytes;
}

std::string load(const std::string &path)
{
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    return bytes.str();
}

std::vector<std::string> names_in_folder()
{
    std::vector<std::string> names;
    for (const auto &entry : std::filesystem::directory_iterator("."))
        names.push_back(entry.path().filename());
    std::sort(names.begin(), names.end());
    return names;
}

testing::AssertionResult holds(const Read &array, const Shape &shape, const Values &values)
{
    if (array.status)
        return testing::AssertionFailure() << array.error.message;
    bool is_complex = io_type_is_complex(array.type);
    size_t count = io_array_count(&array);
    Values found(count * (is_complex ? 2 : 1));
    io_error error;
    if (io_copy_as(&array, 0, count, is_complex ? IO_COMPLEX128 : IO_FLOAT64, found.data(), &error))
        return testing::AssertionFailure() << error.message;
    if (Shape(array.shape, array.shape + array.rank) == shape && found == values)
        return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << array.name << " is " << io_shape_text(&array).text << testing::PrintToString(found);
}

testing::AssertionResult holds(const char *argument, const Shape &shape, const Values &values)
{
    return holds(Read(argument), shape, values);
}

testing::AssertionResult says(const io_error &error, const char *phrase)
{
    return testing::AssertionResult(strstr(error.message, phrase) != nullptr) << error.message;
}

testing::AssertionResult refused(const char *argument, const char *phrase)
{
    Read array(argument);
    if (array.status != IO_BAD_INPUT)
        return testing::AssertionFailure() << argument << " gave status " << array.status;
    return says(array.error, phrase);
}

testing::AssertionResult refused_when_cut(const std::string &path, const char *variable,
                                          size_t spare)
{
    std::string cut = "cut-" + path;
    save(cut, load(path));
    if (Read whole(cut + variable); whole.status)
        return testing::AssertionFailure() << whole.error.message;
    for (size_t size = std::filesystem::file_size(path) - spare; size-- > 0;) {
        std::filesystem::resize_file(cut, size);
        if (auto result = refused((cut + variable).c_str(), cut.c_str()); !result)
            return result << " at " << size << " bytes";
    }
    return testing::AssertionSuccess();
}

std::string read_string(const char *path, const char *name)
{
    io_file *file = nullptr;
    io_error error;
    char text[16];
    bool failed = io_open(path, nullptr, &file, &error) ||
                  io_file_read_string(file, name, text, sizeof text, &error);
    io_close(file);
    return failed ? error.message : text;
}
