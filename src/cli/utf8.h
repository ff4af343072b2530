/* Tells well-formed UTF-8 from stray bytes, which file and variable names may hold. */
#ifndef MPEM_CLI_UTF8_H
#define MPEM_CLI_UTF8_H

/* The bytes in the character that `text` starts with, or 0 if it is not well formed. */
static inline int utf8_length(const char *text)
{
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80)
        return 1;
    if (byte[0] < 0xc2 || byte[0] > 0xf4)
        return 0;

    /* The second byte's range rules out overlong forms, surrogates and values past U+10FFFF. */
    int low = byte[0] == 0xe0 ? 0xa0 : byte[0] == 0xf0 ? 0x90 : 0x80;
    int high = byte[0] == 0xed ? 0x9f : byte[0] == 0xf4 ? 0x8f : 0xbf;
    if (byte[1] < low || byte[1] > high)
        return 0;

    int length = byte[0] < 0xe0 ? 2 : byte[0] < 0xf0 ? 3 : 4;
    for (int i = 2; i < length; i++)
        if ((byte[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

#endif
