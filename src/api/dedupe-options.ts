export type { DedupeOptions } from '../pipeline/dedupe-options.js';
