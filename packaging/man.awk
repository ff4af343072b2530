# Lays out the parts that help.awk finds as a man page.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/`/, "\\(ga", text)
    return text ~ /^[.']/ ? "\\&" text : text
}

function end_examples() {
    if (in_examples)
        print ".EE"
    in_examples = 0
}

function on_start(sentence) {
    sub(/^mpem /, "", sentence)
    sub(/\.$/, "", sentence)
    print ".TH MPEM 1 \"\" \"" version "\" \"User Commands\"\n.nh\n.ad l"
    print ".SH NAME\nmpem \\- " roff(sentence)
    print ".SH SYNOPSIS\n.B mpem\nCOMMAND [FILE...] [OPTION...]\n.br\n.B mpem \\-\\-version"
    print ".SH COMMANDS"
}

function on_summary(name, text) { print ".TP 13\n.B " name "\n" roff(text) }

function on_command(name, usage) {
    end_examples()
    print ".SH \"MPEM " toupper(name) "\"\n.B mpem " name "\n" roff(usage) "\n.PP"
}

function on_section(title) {
    print ".SS \"" roff(title) "\""
    if (in_examples = title == "Examples")
        print ".EX"
}

function on_option(flags, value) {
    print ".TP\n\\fB" roff(flags) "\\fR" (value ? " \\fI" roff(value) "\\fR" : "")
}

function on_text(text) { print roff(text) }

function on_example(line) { print roff(line) }

function on_end() {
    end_examples()
    print ".SH \"EXIT STATUS\""
    print "0 when done, 1 for a failure while running, and 2 for bad usage or bad input."
}
