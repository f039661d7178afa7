import { defineConfig } from 'vitest/config';

/** It tampers with WebAssembly's instances as they are made, and they last as long as the process. */
const ALONE = ['test/kernel/traps.test.ts'];

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    maxWorkers: '100%',
    // Most tests start the real command, several times over.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Worker threads run the built code, so the tests import it too, untransformed.
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      // A process for each file would spend a second on loading the same libraries.
      {
        extends: true,
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: ALONE, isolate: false },
      },
      { extends: true, test: { name: 'alone', include: ALONE } },
    ],
  },
});
