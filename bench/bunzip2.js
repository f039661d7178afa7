// The kernel alone, on one thread: a bzip2 file to standard output.
import { readFileSync, writeFileSync } from 'node:fs';
import { bzip2Chunks } from '../dist/input/bzip2/whole.js';

for (const block of bzip2Chunks(readFileSync(process.argv[2]))) writeFileSync(1, block);
