import type { Command } from 'commander';
import * as archive from './generate-archive.js';
import * as avro from './generate-avro.js';

export function define(command: Command): void {
  command.description('write seeded synthetic input of any size');
  archive.define(command.command('archive'));
  avro.define(command.command('avro'));
}
