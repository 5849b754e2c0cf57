/** The shells' side of completion. Each hands the words to the program, and reads the answer of completion.ts. */

const bash = `# Completion of meshward and meshwardd, for bash.
_meshward() {
  local line=\${COMP_LINE:0:COMP_POINT} words=('') word kind name summary
  line=\${line#"\${line%%[![:space:]]*}"}
  # Bash splits words at = and : too. This joins them again.
  for word in "\${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
    [[ $line == [[:space:]]* ]] && words+=('')
    line=\${line#"\${line%%[![:space:]]*}"}
    words[\${#words[@]}-1]+=\${line:0:\${#word}}
    line=\${line:\${#word}}
  done
  COMPREPLY=()
  {
    read -r kind
    while read -r name summary; do COMPREPLY+=("\${2%"\${2##*[,=]}"}$name"); done
  } < <("$1" --complete "\${words[@]:1}" 2>/dev/null)
  [[ $kind == files ]] || return 0
  # Bash finds files itself only when there is no name to offer.
  compopt -o default -o filenames 2>/dev/null
  if ((\${#COMPREPLY[@]})) && compgen -G "$2*" >/dev/null; then COMPREPLY+=("$2"*); fi
}
complete -F _meshward meshward meshwardd
`;

const zsh = `#compdef meshward meshwardd
_meshward() {
  local -a answer names
  local before=$compstate[nmatches]
  answer=(\${(f)"$("\${(Q)words[1]}" --complete "\${(@Q)words[2,CURRENT-1]}" "$PREFIX" 2>/dev/null)"})
  names=(\${\${\${answer[2,-1]}%$'\\t'}/$'\\t'/:})
  compset -P 1 '--*='
  if [[ $answer[1] == files ]]; then _files; else compset -P '*,'; fi
  _describe meshward names
  ((compstate[nmatches] > before))
}
# From a file in $fpath it is called, and otherwise it is sourced.
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _meshward; else compdef _meshward meshward meshwardd; fi
`;

const fish = `# Completion of meshward and meshwardd, for fish.
function __meshward_ask
    set -l words (commandline -opc)
    set -l word (commandline -ct)
    set -l answer ($words[1] --complete $words[2..] "$word" 2>/dev/null)
    set -l kept (string match -r -- '^.*[,=]' "$word")
    set -g __meshward_kind $answer[1]
    set -g __meshward_names "$kept"$answer[2..]
    return 0
end
for program in meshward meshwardd
    complete -c $program -f -n __meshward_ask -a '$__meshward_names'
    complete -c $program -F -n __meshward_ask -n 'test "$__meshward_kind" = files'
end
`;

export const SCRIPTS = { bash, zsh, fish };
