#!/usr/bin/env node
import { createRequire } from 'node:module';

const args = process.argv.slice(2);
// These two must feel instant, so they start from a bundle: see src/cli/quick.ts.
const { main } = ['series', 'top'].includes(args[0])
  ? createRequire(import.meta.url)('../dist/quick/main.cjs')
  : await import('../dist/cli/main.js');

await main(args);
