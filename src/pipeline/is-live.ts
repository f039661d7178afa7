import { statSync } from 'node:fs';

/** Whether an input is a pipe, a socket or a terminal: something that can be read only once. */
export function isLive(inputs: readonly string[]): boolean {
  return inputs.some((input) => {
    const stats = input === '-' ? undefined : statSync(input, { throwIfNoEntry: false });
    return stats ? !stats.isFile() && !stats.isDirectory() : input === '-';
  });
}
