// `npm run build` builds both halves; `npm run build -- engine` or `-- renderer` builds one. `--clean` first deletes
// what earlier builds left.
import { chmodSync, rmSync } from 'node:fs';
import * as esbuild from 'esbuild';
import { engineBundle, forNode } from './engine-bundle.mjs';
import { retireChunks } from './retire-chunks.mjs';

const words = process.argv.slice(2);
// npm builds before it packs, and earlier builds' chunks are not for shipping.
const isClean = words.includes('--clean') || ['pack', 'publish'].includes(process.env.npm_command);

async function engine() {
  if (isClean) rmSync(engineBundle.outdir, { recursive: true, force: true });
  const { metafile } = await esbuild.build({ ...engineBundle, metafile: true });
  // A sandboxed preload script has to be one CommonJS file.
  const outfile = 'dist/electron/preload.cjs';
  await esbuild.build({ ...forNode, entryPoints: ['electron/desktop/preload.ts'], outfile, format: 'cjs' });
  chmodSync('dist/electron/cli.js', 0o755);
  retireChunks(engineBundle.outdir, [...Object.keys(metafile.outputs), outfile]);
}

async function renderer() {
  const vite = await import('vite');
  const { output } = await vite.build({
    configFile: 'renderer/vite.config.ts',
    logLevel: 'warn',
    build: { emptyOutDir: isClean },
  });
  retireChunks(
    'dist/renderer/assets',
    output.map(({ fileName }) => fileName),
  );
}

await Promise.all([!words.includes('renderer') && engine(), !words.includes('engine') && renderer()]);
