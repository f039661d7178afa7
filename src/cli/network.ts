import { type Command, Option } from 'commander';
import type { NetworkOptions } from '../api/network.js';
import { EDGES } from '../query/kinds.js';
import { plural } from '../words.js';
import { addQueryOption, addSelectionOptions } from './count-options.js';
import { addCommonOptions, addHelpNotes, type CommonFlags, wholeNumber } from './options.js';
import { addOutputOptions, type OutputFlags, writeResult, writesToTerminal } from './output.js';
import { Reporter } from './reporter.js';

export function define(command: Command): void {
  command
    .summary('list who retweets, answers or mentions whom')
    .description(
      'Write a network of users, or of the hashtags that are used together. -o FILE.gexf or FILE.graphml opens in Gephi.',
    )
    .addOption(new Option('--edges <kind>', 'what links two nodes (default: retweet)').choices(EDGES))
    .option('--min-weight <n>', 'only edges that at least this many tweets show', wholeNumber(1));
  addQueryOption(command);
  addSelectionOptions(command);
  command.option('--no-retweets', 'leave retweets out');
  addOutputOptions(command, { graphs: true });
  addCommonOptions(command);
  addHelpNotes(command, {
    columns:
      "source, target, weight; the heaviest first. The source is a tweet's author, and the weight counts tweets. Names are in lower case, with no @ or #. A pair of hashtags has no direction, and is listed once.",
    memory: 'About 100 bytes an edge, light ones included.',
    examples: [
      "oldnews network --edges retweet --query '#metoo' -o metoo.gexf",
      'oldnews network --edges hashtag --min-weight 5 -o tags.graphml',
    ],
  });
  command.action(run);
}

async function run(flags: NetworkOptions & CommonFlags & OutputFlags): Promise<void> {
  const { network } = await import('../api/network.js');
  const reporter = new Reporter(flags, { progress: !writesToTerminal(flags) });
  const { edges = 'retweet' } = flags;
  const table = { name: `network_${edges}`, key: ['source', 'target'], directed: edges !== 'hashtag' };
  const rows = await writeResult(network({ ...flags, ...reporter.listeners }), flags, table);
  reporter.note(`Found ${plural(rows, 'edge')}.`);
}
