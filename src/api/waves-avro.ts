import { loadNetwork } from '../analysis/waves/network.js';
import { followMessage, joinOnSubscriber, scoreNetwork } from '../analysis/waves/spread.js';
import { findTables, ROLE_COLUMNS, type Role } from '../avro/roles.js';
import { lookUp, readIds } from '../avro/table.js';
import type { WavesPlan, Winners } from './waves.js';

export async function findWinners(plan: WavesPlan): Promise<Winners> {
  const { onWarning } = plan;
  const tables = findTables(plan, onWarning);
  const idsOf = (role: Role) => readIds(tables[role], ROLE_COLUMNS[role], onWarning);
  const network = await loadNetwork(idsOf('messages'), idsOf('retweets'));
  const counter = (plan.join === 'subscriber' ? joinOnSubscriber : followMessage)(network, plan.depth);
  const winners = plan.rank(scoreNetwork(network, counter));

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
