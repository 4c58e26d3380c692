import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/apps/**', 'test/interop/**', 'test/install/**'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
