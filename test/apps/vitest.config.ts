import { defineConfig } from 'vitest/config';

// The first run downloads three frameworks and their instrumentation.
export default defineConfig({
  test: { include: ['test/apps/*.test.ts'], testTimeout: 120_000, hookTimeout: 20 * 60_000 },
});
