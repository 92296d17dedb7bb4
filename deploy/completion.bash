# shellcheck shell=bash
# Bash completion for primeherd and primeherd-worker. The program itself says what may come next.

_primeherd() {
  local cur prev words cword split
  _init_completion -s -n : || return
  local program=${1/#\~\//$HOME/} before=("${words[@]:1:cword-1}")
  if [[ $split == true ]]; then before+=("$prev"); fi # --option=value
  mapfile -t COMPREPLY < <("${program%-admin}" --complete "${before[@]}" "$cur" 2>/dev/null)
  case ${COMPREPLY[0]-} in
    :file) COMPREPLY=() && _filedir ;;
    :directory) COMPREPLY=() && _filedir -d ;;
  esac
}

complete -F _primeherd primeherd primeherd-admin primeherd-worker
