/* Turns the text of an option's value into its field, or says what the option takes. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "cli/suggestion.h"

choice_word choice_at(const char *choices, int place)
{
    for (; place > 0 && *choices; choices++)
        place -= *choices == '|';
    choice_word word;
    snprintf(word.text, sizeof word.text, "%.*s", (int)strcspn(choices, "|"), choices);
    return word;
}

int choice_find(const char *choices, const char *word)
{
    for (int place = 0; choice_at(choices, place).text[0]; place++)
        if (strcmp(choice_at(choices, place).text, word) == 0)
            return place;
    return NOT_GIVEN;
}

static outcome store_choice(const option *entry, const char *text, int *field)
{
    *field = choice_find(entry->value, text);
    if (*field != NOT_GIVEN)
        return OUTCOME_DONE;

    suggestion nearest = {.typed = text};
    for (int place = 0; choice_at(entry->value, place).text[0]; place++)
        suggestion_offer(&nearest, choice_at(entry->value, place).text);
    if (nearest.best[0])
        return refuse("--%s takes %s, not '%s'; did you mean %s?", entry->name, entry->value, text,
                      nearest.best);
    return refuse("--%s takes %s, not '%s'", entry->name, entry->value, text);
}

/* Each reader takes one value off the front of `*text`, and returns whether there was one. */

static bool read_whole(const char **text, int least, int *value)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    long long number = strtoll(*text, &end, 10);
    *text = end;
    *value = (int)number;
    return number >= least && number <= INT_MAX;
}

static bool read_number(const char **text, double *value)
{
    const char *start = *text;
    char *end;
    *value = strtod(start, &end);
    *text = end;
    return end != start && isfinite(*value);
}

static bool read_separator(const char **text, const char *separators)
{
    bool found = **text && strchr(separators, **text);
    *text += found;
    return found;
}

static bool read_shape(const char **text, image_shape *shape)
{
    int first = 0, second = 0;
    if (!read_whole(text, 1, &first))
        return false;
    if (read_separator(text, "xX,") && !read_whole(text, 1, &second))
        return false;
    *shape = second ? (image_shape){first, second} : (image_shape){0, first};
    return true;
}

static bool read_range(const char **text, value_range *range)
{
    return read_number(text, &range->low) && read_separator(text, ",:") &&
           read_number(text, &range->high) && range->low < range->high;
}

/* Returns NULL, or what an option of this type takes. */
static const char *read_value(option_type type, const char *text, void *field)
{
    double *number = field;
    switch (type) {
    case OPTION_INDEX:
        return read_whole(&text, 0, field) && !*text ? NULL : "a whole number from 0 to 2147483647";
    case OPTION_COUNT:
        return read_whole(&text, 1, field) && !*text ? NULL : "a whole number from 1 to 2147483647";
    case OPTION_NONNEGATIVE:
        return read_number(&text, number) && !*text && *number >= 0 ? NULL : "a number, 0 or more";
    case OPTION_POSITIVE:
        return read_number(&text, number) && !*text && *number > 0 ? NULL : "a number above 0";
    case OPTION_SHAPE:
        return read_shape(&text, field) && !*text ? NULL : "ROWSxCOLS, such as 64x64";
    case OPTION_RANGE:
        return read_range(&text, field) && !*text ? NULL : "LOW,HIGH in rising order, as in 0,255";
    default:
        return read_number(&text, number) && !*text ? NULL : "a number";
    }
}

outcome option_store(const option *entry, const char *text, void *field)
{
    if (entry->type == OPTION_CHOICE)
        return store_choice(entry, text, field);
    if (entry->type == OPTION_TEXT) {
        *(const char **)field = text;
        return OUTCOME_DONE;
    }
    const char *wanted = read_value(entry->type, text, field);
    return wanted ? refuse("--%s takes %s, not '%s'", entry->name, wanted, text) : OUTCOME_DONE;
}
