// `npm run build` builds both halves; `npm run build -- engine` or `-- renderer` builds one.
import { chmodSync, rmSync } from 'node:fs';
import * as esbuild from 'esbuild';
import { engineBundle, forNode } from './engine-bundle.mjs';

async function engine() {
  rmSync('dist/electron', { recursive: true, force: true });
  await esbuild.build(engineBundle);
  // A sandboxed preload script has to be one CommonJS file.
  await esbuild.build({
    ...forNode,
    entryPoints: ['electron/desktop/preload.ts'],
    outfile: 'dist/electron/preload.cjs',
    format: 'cjs',
  });
  chmodSync('dist/electron/cli.js', 0o755);
}

async function renderer() {
  const vite = await import('vite');
  await vite.build({ configFile: 'renderer/vite.config.ts', logLevel: 'warn' });
}

const only = process.argv[2];
await Promise.all([only !== 'renderer' && engine(), only !== 'engine' && renderer()]);
