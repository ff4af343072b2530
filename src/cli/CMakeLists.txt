if(TARGET mpem_static AND TARGET mpem_io)
add_executable(mpem_program
    commands.c
    demo.c
    destination.c
    figure.c
    font.c
    hadamard.c
    help.c
    image_shape.c
    info.c
    instrument.c
    json.c
    machine_options.c
    main.c
    masks.c
    measure.c
    messages.c
    method_options.c
    option_values.c
    options.c
    output.c
    patterns.c
    problem/entries.c
    problem/kspace.c
    problem/layout.c
    problem/maps.c
    problem/options.c
    problem/patterns.c
    problem/problem.c
    problem/readings.c
    problem/sampling.c
    problem/shape.c
    problem/signs.c
    problem/truth.c
    progress.c
    reconstruct.c
    report.c
    scene.c
    solver.c
    subject.c
    suggestion.c
)
target_include_directories(mpem_program PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(mpem_program PRIVATE mpem_static mpem_io m)
set_target_properties(mpem_program PROPERTIES OUTPUT_NAME mpem)
endif()
