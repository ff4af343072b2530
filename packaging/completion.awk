# Lays out the parts that help.awk finds as completion for bash.

function on_start(sentence) {}
function on_section(title) {}
function on_text(text) {}
function on_example(line) {}

function on_summary(name, text) { names = names " " name }

function on_command(name, usage) { order[++count] = name }

# A value written as "a|b|c" is a choice. Any other is left to the shell, which offers files.
function on_option(flags, value,    flag, n, i) {
    n = split(flags, flag, ", ")
    for (i = 1; i <= n; i++) {
        options[command] = options[command] flag[i] " "
        if (value ~ /\|/)
            choices = choices "        '" command " " flag[i] "') words='" spaced(value) "' ;;\n"
    }
}

function spaced(value) {
    gsub(/\|/, " ", value)
    return value
}

function on_end(    i) {
    print "# Completion for " version ", written from its help."
    print "_mpem() {"
    print "    local typed=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words="
    print "    # Bash splits --name=value into three words."
    print "    [[ $typed == = ]] && typed="
    print "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}"
    print "    if ((COMP_CWORD == 1)) || [[ ${COMP_WORDS[1]} == help ]]; then"
    print "        words='" trim(names) " --help --version'"
    print "    elif [[ $typed == -* ]]; then"
    print "        case ${COMP_WORDS[1]} in"
    for (i = 1; i <= count; i++)
        print "        " order[i] ") words='" options[order[i]] "--help' ;;"
    print "        esac"
    print "    else"
    print "        case \"${COMP_WORDS[1]} $before\" in"
    print choices "        esac"
    print "    fi"
    print "    read -r -d '' -a COMPREPLY < <(compgen -W \"$words\" -- \"$typed\")"
    print "    return 0"
    print "}"
    print "complete -o default -F _mpem mpem"
}
