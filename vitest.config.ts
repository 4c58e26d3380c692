import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { defineConfig } from 'vitest/config';

const ALL = 'test/**/*.test.ts';
const OWN_CONFIG = ['test/apps/**', 'test/interop/**', 'test/install/**'];

/** Floods, huge inputs and repeated kills, which take a quarter of all the time: `npm run test:stress`. */
const STRESS = [
  'test/engine/limits.test.ts',
  'test/features/sql/limits.test.ts',
  'test/store/compaction.test.ts',
  'test/store/durability.test.ts',
];
const ELSEWHERE = [...OWN_CONFIG, ...STRESS];

/** A test that mocks a module, or weighs the heap, needs a process of its own. */
const isolated = globSync(ALL, { cwd: import.meta.dirname, ignore: ELSEWHERE }).filter((file) =>
  /\bvi\.(?:mock|doMock)\(|\bmemoryUsage\(/.test(readFileSync(new URL(file, import.meta.url), 'utf8')),
);

// Its one-file build loads in a fraction of the time.
const alias = { chevrotain: join(import.meta.dirname, 'node_modules/chevrotain/lib/chevrotain.mjs') };

const common = { alias, testTimeout: 60_000, hookTimeout: 60_000, setupFiles: ['test/support/restore-globals.ts'] };

export default defineConfig({
  test: {
    // One more than the cores, since tests wait for disks, sockets and timers. The default is one fewer.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    projects: [
      // Loading the engine takes longer than most files' tests, so a worker loads it once for all its files.
      {
        test: { ...common, name: 'shared', include: [ALL], exclude: [...ELSEWHERE, ...isolated], isolate: false },
      },
      { test: { ...common, name: 'isolated', include: isolated } },
      { test: { ...common, name: 'stress', include: STRESS } },
    ],
  },
});
