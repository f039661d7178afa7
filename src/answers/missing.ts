// The file of `--missing`: the IDs of `--tweets` that the store, or the input, does not hold.
import { placeOf } from '../arrow/ids.js';
import { closeAfter, openDestination } from '../output/destination.js';
import { refuseOverlap } from '../output/overlap.js';
import type { TweetConditions } from '../query/options.js';

const IDS_A_WRITE = 50_000;

export class MissingIds {
  private readonly path: string;
  private readonly isFound: Uint8Array;

  /** `listed` is sorted, and may hold repeats. */
  constructor(
    private readonly listed: BigInt64Array,
    { missing, tweets }: TweetConditions,
  ) {
    this.path = missing as string;
    const lists = [tweets ?? []].flat().map((path) => ({ role: '--tweets', path }));
    refuseOverlap([{ role: '--missing', path: this.path }], lists);
    this.isFound = new Uint8Array(listed.length);
  }

  see(ids: BigInt64Array): void {
    for (const id of ids) {
      const place = placeOf(this.listed, id);
      if (this.listed[place] === id) this.isFound[place] = 1;
    }
  }

  /** One ID a line, in ascending order. */
  async write(): Promise<void> {
    const { listed, isFound } = this;
    const missing = listed.filter((id, at) => !isFound[at] && id !== listed[at - 1]);
    const destination = await openDestination(this.path);
    await closeAfter(destination, async () => {
      for (let at = 0; at < missing.length; at += IDS_A_WRITE)
        await destination.write(`${missing.subarray(at, at + IDS_A_WRITE).join('\n')}\n`);
    });
  }
}
