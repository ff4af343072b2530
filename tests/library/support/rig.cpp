// Opens a plan with no method, and moves arrays in and out of it.
#include "library/support/rig.h"

extern "C" {
#include "core/sampling.h"
}

Rig::Rig(const Instrument &instrument, const mpem_options &options)
{
    settings s{};
    CHECKED(settings_from(&s, &options, instrument.op.get(), &error));
    s.method = nullptr;
    if (!on_cpu())
        CHECKED(cuda_backend(&be, &error));
    CHECKED(plan_create_on(&plan, be, nullptr, instrument.op.get(), &s, &error));
    w = plan->workers;
}

Rig::~Rig()
{
    if (begun) {
        EXPECT_EQ(be->end(w->context, nullptr), MPEM_OK);
    }
    mpem_plan_destroy(plan);
}

void Rig::begin()
{
    const session s = {.threads = 1};
    be->begin(w->context, &s);
    begun = true;
}

void Rig::wait()
{
    begun = false;
    CHECKED(be->end(w->context, &error));
    begin();
}

void Rig::load_image(vectors image, const Floats &pixels)
{
    be->load_image(all(w), image, pixels.data());
    wait();
}

double Rig::load_data(vectors data, const Floats &y)
{
    be->load_data(all(w), data, FIELD(w->ledgers, ledger, peak), y.data());
    worker_pull(w, w->ledgers);
    return unit_of(static_cast<ledger *>(w->ledgers.host)->peak);
}

Floats Rig::image(vectors from)
{
    Floats pixels(operator_image_floats(w->problem->op), NAN);
    be->store_image(all(w), pixels.data(), from);
    wait();
    return pixels;
}

Floats Rig::data(vectors from)
{
    Floats y(operator_y_floats(w->problem->op), NAN);
    be->store_data(all(w), y.data(), from);
    wait();
    return y;
}

void Rig::write(vectors image, const Floats &values)
{
    const canvas &c = w->problem->canvas;
    Floats strided(image.length);
    for (size_t i = 0; i < values.size(); i++)
        strided.at(i / c.padded_cols * c.stride + i % c.padded_cols) = values[i];
    be->write(w->context, image.data, strided.data(), strided.size() * sizeof(float));
}

Floats Rig::read(vectors image)
{
    const canvas &c = w->problem->canvas;
    Floats strided(image.length, NAN), values;
    be->read(w->context, strided.data(), image.data, strided.size() * sizeof(float));
    for (size_t i = 0; i < strided.size(); i++) {
        if (i % c.stride < c.padded_cols)
            values.push_back(strided[i]);
        else if (strided[i] != 0)
            throw std::runtime_error("a stage wrote beyond the canvas");
    }
    return values;
}
