# Completion for bash, and for zsh after 'autoload bashcompinit && bashcompinit'.
_berrywatch() {
  local word=${COMP_WORDS[COMP_CWORD]} choices
  if ((COMP_CWORD == 1)); then
    choices="demo compute compare plan campaign scan watch status retry forget stop doctor bench help --help --version"
  elif [[ $word == -* ]]; then
    case ${COMP_WORDS[1]} in
      compute) choices="--json --report --csv --method --from-opposite --no-align --no-augment --no-extrapolate --threads --memory --portable --min-singular-value --max-eigenphase --max-string-slip" ;;
      watch) choices="--results --state --config --poll --settle --once --detach" ;;
      scan) choices="--config --json" ;;
      retry) choices="--all --results --config" ;;
      forget) choices="--results --config" ;;
      stop) choices="--results --config" ;;
      status) choices="--results --config --json" ;;
      plan) choices="--out --template --parent --keep-order --step --count --mesh --spacing --pseudos --primitive --phases --dry-run --json" ;;
      campaign) choices="--template --script --work --results --scheduler --at-once --budget --parents --relax --fallback --discard-states --pseudos --primitive --step --count --mesh --spacing --phases --config --dry-run --json" ;;
      compare) choices="--json --csv --report --threads --memory" ;;
      doctor) choices="--results --state --config --send-test" ;;
      bench) choices="--bands --plane-waves --mesh --structures --format --seed --write --no-extrapolate --threads --memory" ;;
    esac
    choices+=" --help"
  fi
  # shellcheck disable=SC2207 # The choices hold no blanks.
  COMPREPLY=($(compgen -W "${choices:-}" -- "$word"))
}
complete -o default -F _berrywatch berrywatch
