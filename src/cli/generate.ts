import type { Command } from 'commander';

export function define(command: Command): void {
  command.description('write seeded synthetic input of any size');
}
