import type { Command } from 'commander';
import type { GenerateAvroOptions } from '../api/generate-avro.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, wholeNumber } from './options.js';
import { Reporter } from './reporter.js';

export function define(command: Command): void {
  command
    .description('write the four Avro tables that "waves --avro" reads')
    .argument('<dir>', 'the folder to write them in')
    .option(
      '--retweets <n>',
      'a random network of this many retweets (default: a small example)',
      wholeNumber(0),
    )
    .option('--seed <n>', 'the same seed gives the same network (default: 1)', wholeNumber(0));
  addCommonOptions(command, { unused: ['jobs', 'store'] });
  addHelpNotes(command, {
    columns:
      'user_dir.avro: USER_ID, FIRST_NAME, LAST_NAME. message_dir.avro: MESSAGE_ID, TEXT. message.avro: ' +
      'USER_ID, MESSAGE_ID. retweet.avro: USER_ID, SUBSCRIBER_ID, MESSAGE_ID.',
    memory: 'About a byte a retweet.',
    examples: ['oldnews generate avro input/', 'oldnews generate avro large/ --retweets 1000000 --seed 7'],
  });
  command.action(run);
}

async function run(folder: string, flags: GenerateAvroOptions & CommonFlags): Promise<void> {
  const { generateAvro } = await import('../api/generate-avro.js');
  await generateAvro(folder, flags);
  new Reporter(flags, { progress: false }).note(`Wrote four tables. Next: oldnews waves --avro ${folder}`);
}
