// Limits far above real data, which keep memory bounded whatever the input. docs/inputs.md states them.

/** The largest real tweets are about 50 kB, and a page of 500 a few megabytes. */
export const MAX_RECORD = 32 << 20;

/** Layers of archive and compression. A .json.bz2 in a .tar.gz in a zip has four. */
export const MAX_NESTING = 12;

/** Decompressed bytes held back until their checksum has passed. */
export const MAX_HELD = 32 << 20;
