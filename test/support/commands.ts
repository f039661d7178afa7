/** A command and all those beneath it, each with the words that call it. */
export function allCommands(command, name = command.name()) {
  return [
    { name, command },
    ...command.commands.flatMap((inner) => allCommands(inner, `${name} ${inner.name()}`)),
  ];
}
