// One worker of the back end under test, for calling its stages directly.
#ifndef MPEM_TESTS_LIBRARY_SUPPORT_RIG_H
#define MPEM_TESTS_LIBRARY_SUPPORT_RIG_H

#include "library/support/instrument.h"

// It holds one item, on the canvas that MP-EM would use with these options. Take all memory from
// `w`, then call begin().
class Rig
{
public:
    explicit Rig(const Instrument &instrument, const mpem_options &options = options_for("mpem"));
    Rig(const Rig &) = delete;
    ~Rig();

    void begin();
    void load_image(vectors image, const Floats &pixels);
    double load_data(vectors data, const Floats &y); // returns the unit that y was divided by
    Floats image(vectors from);
    Floats data(vectors from);

    // A whole canvas, as [part][padded row][padded column].
    void write(vectors image, const Floats &values);
    Floats read(vectors image);

    worker *w = nullptr;
    const backend *be = &cpu_backend;

private:
    void wait();

    mpem_plan *plan = nullptr;
    bool begun = false;
};

#endif
