// Scripts for the shells' Tab key. They are written from the commands' own definitions, so they cannot go stale, and
// they hold all that they offer, so pressing Tab does not start Node.
import { Argument, type Command } from 'commander';
import { addHelpNotes } from './options.js';

/** What may be typed in some place: one of these words, a path, or (with no words) anything. */
type Value = readonly string[] | 'file' | 'folder';

interface Flag {
  names: string[];
  about: string;
  /** Undefined if the option takes none. */
  value?: Value;
}

/** A command as a shell needs to know it. */
interface Place {
  /** The words that call it, such as `oldnews generate avro`. */
  path: string;
  flags: Flag[];
  commands: { name: string; about: string }[];
  argument: Value;
}

const SCRIPTS: Record<string, (places: Place[]) => string> = { bash, zsh, fish };

export function define(command: Command): void {
  command
    .summary('print a script that completes commands in your shell')
    .description('Print a script with which the Tab key completes commands, options and their values.')
    .addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(SCRIPTS)))
    .action(
      (shell: string) => void process.stdout.write(SCRIPTS[shell](placesOf(command.parent as Command))),
    );
  addHelpNotes(command, {
    columns: 'None: it prints a script.',
    memory: 'Fixed.',
    examples: [
      `echo 'eval "$(oldnews completion bash)"' >> ~/.bashrc`,
      `echo 'eval "$(oldnews completion zsh)"' >> ~/.zshrc`,
      'oldnews completion fish > ~/.config/fish/completions/oldnews.fish',
    ],
  });
}

function placesOf(command: Command, path = command.name()): Place[] {
  const help = command.createHelp();
  const [first] = command.registeredArguments;
  const inner = help.visibleCommands(command);
  const place: Place = {
    path,
    flags: help.visibleOptions(command).map(({ short, long, description, flags, argChoices }) => {
      const placeholder = /[<[](\w+)/.exec(flags)?.[1];
      const names = [short, long].filter((name) => name !== undefined);
      return {
        names,
        about: description,
        value: argChoices ?? (placeholder ? valueCalled(placeholder) : undefined),
      };
    }),
    commands: inner.map((one) => ({ name: one.name(), about: help.subcommandDescription(one) })),
    argument: first?.argChoices ?? valueCalled(first?.name()),
  };
  const names = command.commands.map((one) => one.name());
  const ofHelp = (one: Command): Place => ({
    path: `${path} ${one.name()}`,
    flags: [],
    commands: [],
    argument: names,
  });
  return [
    place,
    ...inner.flatMap((one) => (one.name() === 'help' ? ofHelp(one) : placesOf(one, `${path} ${one.name()}`))),
  ];
}

function valueCalled(placeholder = ''): Value {
  if (['file', 'input', 'table'].includes(placeholder)) return 'file';
  return ['dir', 'store'].includes(placeholder) ? 'folder' : [];
}

const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

function bash(places: Place[]): string {
  const offer = (value: Value) =>
    typeof value === 'string' ? `paths=${value}` : `words=${quoted(value.join(' '))}`;
  const values = places.flatMap(({ path, flags }) =>
    flags.flatMap(({ names, value }) =>
      value ? `${names.map((name) => `'${path} ${name}:'*`).join('|')}) ${offer(value)} ;;` : [],
    ),
  );
  const rest = places.flatMap(({ path, flags, commands, argument }) => [
    `'${path}:-'*) ${offer(flags.flatMap(({ names }) => names))} ;;`,
    `'${path}:'*) ${offer(commands.length > 0 ? commands.map(({ name }) => name) : argument)} ;;`,
  ]);
  return `_oldnews() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD - 1]} place=oldnews word words= paths=
  # Bash splits --by=day into three words.
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD - 2]}
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD - 1}"; do
    case "$place $word" in
      ${places.map(({ path }) => quoted(path)).join('|')}) place+=" $word" ;;
      *) break ;;
    esac
  done
  case "$place $previous:" in
    ${values.join('\n    ')}
    *) case "$place:$current" in
      ${rest.join('\n      ')}
    esac ;;
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  # Bash 3 has no compopt, and offers files wherever there is no word to offer.
  [[ $paths == file ]] || compopt +o default 2>/dev/null
  [[ $paths != folder ]] || compopt -o dirnames 2>/dev/null
  return 0
}
complete -o default -F _oldnews oldnews
`;
}

function zsh(places: Place[]): string {
  const nameOf = (path: string) => `_${path.replaceAll(' ', '_')}`;
  const offer = (value: Value) => {
    if (typeof value === 'string') return value === 'file' ? '_files' : '_files -/';
    return value.length > 0 ? `(${value.join(' ')})` : ' ';
  };
  const functions = places.map(({ path, flags, commands, argument }) => {
    const specs = flags.flatMap(({ names, about, value }) =>
      names.map((name) => {
        const takes = value && (name.startsWith('--') ? '=' : '+');
        return `*${name}${takes ?? ''}[${about.replace(/[\\[\]:]/g, '\\$&')}]${value ? `:value:${offer(value)}` : ''}`;
      }),
    );
    const rest =
      commands.length > 0
        ? ['1:command:->command', '*::argument:->inner']
        : [`*:argument:${offer(argument)}`];
    const call = `  _arguments -S ${[...specs, ...rest].map(quoted).join(' \\\n    ')}`;
    if (commands.length === 0) return `${nameOf(path)}() {\n${call}\n}`;
    return `${nameOf(path)}() {
  local context state state_descr line
  local -A opt_args
  local -a names=(${commands.map(({ name, about }) => quoted(`${name}:${about}`)).join('\n    ')})
${call} && return
  case $state in
    command) _describe command names ;;
    inner) (( $+functions[${nameOf(path)}_$words[1]] )) && ${nameOf(path)}_$words[1] ;;
  esac
}`;
  });
  return `#compdef oldnews
${functions.join('\n')}
# This script may be saved as _oldnews in a folder of $fpath, or be run by eval.
if [[ $funcstack[1] == _oldnews ]]; then
  _oldnews "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _oldnews oldnews
fi
`;
}

function fish(places: Place[]): string {
  const text = (words: string) => `'${words.replace(/['\\]/g, '\\$&')}'`;
  const offer = (value: Value) => {
    if (typeof value === 'string') return value === 'file' ? '-F' : `-f -a '(__fish_complete_directories)'`;
    return value.length > 0 ? `-f -a ${text(value.join(' '))}` : '-f';
  };
  const lines = places.flatMap(({ path, flags, commands, argument }) =>
    [
      offer(argument),
      ...commands.map(({ name, about }) => `-a ${name} -d ${text(about)}`),
      ...flags.map(({ names, about, value }) => {
        const spellings = names.map((name) =>
          name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`,
        );
        return `${spellings.join(' ')}${value ? ` -r ${offer(value)}` : ''} -d ${text(about)}`;
      }),
    ].map((entry) => `complete -c oldnews -n '__oldnews_at ${path}' ${entry}`),
  );
  return `function __oldnews_at
    set -l place oldnews
    for word in (commandline -opc)[2..]
        contains -- "$place $word" ${places.map(({ path }) => text(path)).join(' ')}; or break
        set place "$place $word"
    end
    test "$place" = "$argv"
end
${lines.join('\n')}
`;
}
