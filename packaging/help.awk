# Parses `mpem help`, followed by the help of each command. The file that comes after this one
# defines an on_* function for each part.

function trim(text) {
    sub(/^ +/, "", text)
    return text
}

# "  -o, --output FILE   Text", where the text may instead begin on the next line.
function parse_option(line,    gap, heading, flags) {
    line = trim(line)
    gap = index(line, "  ")
    heading = gap ? substr(line, 1, gap - 1) : line
    match(heading, /^(-[a-z], )?--[^ ]+/)
    flags = substr(heading, 1, RLENGTH)
    on_option(flags, substr(heading, RLENGTH + 2))
    if (gap)
        on_text(trim(substr(line, gap)))
}

NR == 1 { on_start($0); next }

/^usage: mpem [a-z]/ {
    command = $3
    section = ""
    on_command(command, substr($0, length("usage: mpem " command " ") + 1))
    next
}

!command {
    if (/^  [a-z]/)
        on_summary($1, trim(substr($0, length($1) + 3)))
    next
}

/^$/ { after_gap = 1; next }

{
    if (after_gap && /^[^ ].*:$/)
        on_section(section = substr($0, 1, length($0) - 1))
    else if (section == "Examples")
        on_example(substr($0, 3))
    else if (/^  -/)
        parse_option($0)
    else
        on_text(trim($0))
    after_gap = 0
}

END { on_end() }
