import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    maxWorkers: '100%',
    // Most tests start the real command, several times over.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Worker threads run the built code, so the tests import it too, untransformed.
    server: { deps: { external: [/\/dist\//] } },
  },
});
