import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { cleanUp } from './cleanup.js';

afterAll(() => {
  vi.restoreAllMocks();
  return cleanUp();
});

// Every run tries the same cases. OLDNEWS_SEED tries others.
fc.configureGlobal({ seed: Number(process.env.OLDNEWS_SEED ?? 2011) });

// The tests start Node a thousand times and use no network. Reading extra certificates would double each start.
delete process.env.NODE_EXTRA_CA_CERTS;
