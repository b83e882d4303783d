# Bash completion for polyscript. Options and languages are asked of the program itself.

_polyscript() {
  local program=${1/#\~/$HOME} current=$2 previous=$3 words
  # Bash splits --lang=e into three words.
  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
  COMPREPLY=()

  case $previous in
    --lang) words=$("$program" --list-langs | cut -d ' ' -f 1) ;;
    --diagnostics) words='text json' ;;
    --encoding)
      words=$(iconv -l | sed 's|//||')
      current=${current^^}
      ;;
    -e | --filter | --max-memory | --prop | --stub | --timeout) return ;;
    -c | --corpus | --curdir | --device)
      compopt -o dirnames 2>/dev/null
      return
      ;;
    *)
      if [[ $current != -* || " ${COMP_WORDS[*]:0:COMP_CWORD} " == *' -- '* ]]; then
        compopt -o default 2>/dev/null
        return
      fi
      words="-O0 -O1 $("$program" --help | sed -nE 's/^  (-.,)?(--[a-z-]+).*/\2/p')"
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _polyscript polyscript
