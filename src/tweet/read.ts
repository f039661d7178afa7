import type { Parcel, ReadOptions } from './parcel.js';

/** Reads files, folders and `-` to parcels, in input order. */
export async function* readTweets(
  _inputs: readonly string[],
  _options: ReadOptions = {},
): AsyncGenerator<Parcel> {}
