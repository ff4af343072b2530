/* Gathers the __shared__ variables, which device.h marks with an ABI tag, so that the scheduler can
 * poison them. A section attribute would be simpler, but gcc drops it inside templates, and ASan
 * gives such variables no red zones. */
SECTIONS
{
    .emulated_shared (NOLOAD) : ALIGN(64)
    {
        HIDDEN(emulator_shared_begin = .);
        *(.bss.*B15emulated_shared*)
        . = ALIGN(64);
        HIDDEN(emulator_shared_end = .);
    }
}
INSERT AFTER .bss;
