// How esbuild bundles the engine, for the build and for `npm run dev`.
import { readFileSync } from 'node:fs';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// As they are published, these are hundreds of files, and loading them would hold up every start.
const BUNDLED = ['chevrotain', 'hono', '@hono/node-server', 'zod'];

/** Half of zod is its messages in other languages. */
const englishZod = {
  name: 'english-zod',
  setup: (build) =>
    build.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    })),
};

export const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['electron', ...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name))],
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
  plugins: [englishZod],
};
