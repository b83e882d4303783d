#!/usr/bin/env bash
# Fuzzes each target in turn. What the fuzzer learns and finds stays in BUILD_FOLDER/fuzz/TARGET.
set -euo pipefail
root=$(readlink -f "$(dirname "$0")/../..")
all=(ega pg0 edify ego emu res pe transfer-list patch)

usage() {
  echo "usage: $0 BUILD_FOLDER [SECONDS] [TARGET...]; the targets are: ${all[*]}" >&2
  exit 2
}

[[ -x ${1:-}/polyscript_fuzz ]] || usage
build=$(readlink -f "$1")
shift
seconds=300
if [[ ${1:-} =~ ^[1-9][0-9]*$ ]]; then
  seconds=$1
  shift
fi
(($#)) || set -- "${all[@]}"
for target; do
  [[ " ${all[*]} " == *" $target "* ]] || usage
done

failed=0
for target; do
  work=$build/fuzz/$target
  rm -rf "$work/seeds"
  mkdir -p "$work"/{seeds,learned,findings,scratch}
  # The dictionary of a dialect is the quoted tokens of its grammar.
  options=(-max_len=8192)
  case $target in
    pe) pattern='*.dll' ;;
    transfer-list) pattern='*.transfer.list' ;;
    res | patch) pattern="*.$target" ;;
    *)
      pattern="*.$target"
      grep -oP "'\K[^'\\\\\" ]+(?=')" "$root/grammars/${target^}.g4" | sort -u |
        sed 's/.*/"&"/' >"$work/dictionary"
      options=(-max_len=4096 -mutate_depth=3 "-dict=$work/dictionary")
      ;;
  esac
  find "$root/corpus" -name "$pattern" -not -path '*/bench/*' \
    -exec cp --backup=numbered -t "$work/seeds" {} +
  [[ ! -d $root/tests/fuzz/inputs/$target ]] || cp "$root/tests/fuzz/inputs/$target"/* "$work/seeds"

  if (cd "$work/scratch" && POLYSCRIPT_FUZZ_TARGET=$target HOME=$PWD TMPDIR=$PWD \
    "$build/polyscript_fuzz" "${options[@]}" -max_total_time="$seconds" -timeout=20 \
    -detect_leaks=0 -print_funcs=0 -print_final_stats=1 \
    -artifact_prefix=../findings/ ../learned ../seeds) \
    2>"$work/log"; then
    echo "$target: nothing found; $(grep '^Done' "$work/log")"
  else
    tail -n 60 "$work/log"
    echo "$target: FAILED; see $work/log"
    failed=1
  fi
done
exit $failed
