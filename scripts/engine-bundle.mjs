// How esbuild bundles the engine, for the build and for `npm run dev`.
import { readFileSync } from 'node:fs';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

export const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  // As it is published, chevrotain is some 700 files, and loading them would hold up every start.
  external: ['electron', ...Object.keys(dependencies).filter((name) => name !== 'chevrotain')],
};

export const engineBundle = {
  ...forNode,
  entryPoints: {
    cli: 'electron/cli/main.ts',
    worker: 'electron/engine/worker.ts',
    main: 'electron/main.ts',
    'sql-sandbox': 'electron/features/sql/sandbox/main.ts',
  },
  outdir: 'dist/electron',
  splitting: true,
  format: 'esm',
};
