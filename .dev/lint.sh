#!/usr/bin/env bash
# Checks format, clang-tidy, shellcheck, flake8, mypy and eslint, on the files named or on all.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need clang-format clang-tidy shellcheck flake8 mypy eslint git python3-numpy
build release herd_proto # clang-tidy reads the compile commands and the generated headers
cd "$root"

# check PATTERN COMMAND...: runs the command on the chosen files that match the pattern.
check() {
  { grep -E "$1" <<<"$files" || true; } | xargs -r "${@:2}"
}

# compiled_as SOURCE: the file that the compiler is given for SOURCE, which may include others of its target too.
compiled_as() {
  xargs -r grep -lF "/$1\"" <<<"$joined" || echo "$1"
}

joined=$(grep -oP '"file": "\K[^"]*/Unity/[^"]*' build/release/compile_commands.json)
if (($#)); then files=$(printf '%s\n' "$@"); else files=$(git ls-files --cached --others --exclude-standard); fi
check '\.(cpp|hpp|h|inl|proto)$' clang-format --dry-run --Werror
check '\.(sh|bash)$|^dev$|^\.ci/run$' shellcheck --external-sources
check '\.pyi?$' flake8 --max-line-length 110
check '\.pyi?$' env MYPYPATH=python mypy --strict --cache-dir build/mypy
# A Node.js from elsewhere does not look where Debian keeps eslint's modules.
check '\.js$' env NODE_PATH=/usr/share/nodejs:/usr/lib/nodejs eslint --format unix
check '\.cpp$' -n 1 | while read -r source; do compiled_as "$source"; done | sort -u |
  xargs -r -n 1 -P "$(nproc)" clang-tidy -p build/release --quiet --config-file=.clang-tidy \
    --extra-arg=-Wno-everything 2>&1 |
  { grep -vE '^[0-9]+ warnings? generated' || true; }
echo "Lint passed." >&2
