// The winners of `waves` in four Avro tables.

import { splitNetwork } from '../analysis/waves/network.js';
import type { Bar, Ranker, Winners } from '../analysis/waves/ranking.js';
import { followMessages, joinOnSubscriber } from '../analysis/waves/spread.js';
import { findTables, ROLE_COLUMNS, type Role } from '../formats/avro/roles.js';
import { countRows, lookUp, readIds } from '../formats/avro/table.js';

interface Plan extends Partial<Record<Role | 'avro', string>> {
  depth: number;
  by?: string;
  join?: string;
  rank: Ranker;
  onWarning?: (message: string) => void;
}

export async function findWinners(plan: Plan): Promise<Winners> {
  const { onWarning } = plan;
  const tables = findTables(plan, onWarning);
  const idsOf = (role: Role) => readIds(tables[role], ROLE_COLUMNS[role], onWarning);
  const rows = countRows(tables.messages) + countRows(tables.retweets);
  const winners = await plan.rank(rows, async (partitioning, bar) => {
    const split = (bar: Bar) => splitNetwork(idsOf('messages'), idsOf('retweets'), partitioning, bar);
    // The join on subscribers can give a message a total above its number of retweets, so it can skip none.
    return plan.join === 'subscriber'
      ? joinOnSubscriber(await split({ least: 0 }), plan.depth)
      : followMessages(await split(bar), plan.depth);
  });

  /** The directory's text columns, with a cell for each winner. */
  const fetch = async (role: Role, key: 'user' | 'message') => {
    const ids = winners.map((winner) => winner[key]);
    const found = await lookUp(tables[role], ROLE_COLUMNS[role], ids, onWarning);
    return ROLE_COLUMNS[role].slice(1).map((_, column) => ids.map((id) => found.get(id)?.[column] ?? null));
  };
  const [FIRST_NAME, LAST_NAME] = await fetch('users', 'user');
  const [texts] = plan.by === 'user' ? [] : await fetch('texts', 'message');
  return { winners, names: { FIRST_NAME, LAST_NAME }, texts };
}
