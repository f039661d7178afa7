import type { Damage } from '../errors.js';

/** What is wrong with something, and what to do about it. */
export type Flaw = Pick<Damage, 'cause' | 'remedy'>;

/** A place in a stream where bytes were lost. What comes after it does not continue what came before. */
export class Gap {
  constructor(
    readonly cause: string,
    readonly remedy = 'The rest was kept. Fetch the file again and rerun to fill the gap.',
  ) {}
}

export type Chunk = Uint8Array | Gap;
