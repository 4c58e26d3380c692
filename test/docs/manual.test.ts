import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../electron/collector/config/load';
import { listComponents } from '../../scripts/docs/components';
import { tempFolder } from '../support/engine';
import { startProduct } from '../support/product';
import { PAGES, anchorsOf, codeBlocks, read, relativeLinks } from './pages';

const components = await listComponents();
const configsIn = (text: string) => codeBlocks(text).filter(({ info }) => /^ya?ml$/.test(info));

it.each(PAGES)('every link and picture of %s leads somewhere', (page) => {
  const broken = relativeLinks(read(page)).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), decodeURIComponent(path)) : page;
    return !existsSync(target) || (anchor && target.endsWith('.md') && !anchorsOf(read(target)).has(anchor));
  });
  expect(broken).toEqual([]);
});

it('the index of the reference lists every page', () => {
  const listed = relativeLinks(read('docs/reference/README.md')).map((link) => `docs/reference/${link}`);
  const pages = PAGES.filter((page) => page.startsWith('docs/reference/') && !page.endsWith('README.md'));
  expect(pages.filter((page) => !listed.includes(page))).toEqual([]);
});

// Validation opens no port and contacts nothing.
describe('a YAML block is a whole config that validates, unless it is fenced as "yaml fragment"', () => {
  const blocks = PAGES.flatMap((page) => configsIn(read(page)).map(({ line, body }) => [`${page}:${line}`, body]));
  it.each(blocks)('%s', async (_, yaml) => {
    const { warnings } = await loadConfig({ config: [`yaml:${yaml}`], rehearse: yaml.includes('k8s_attributes') });
    expect(
      warnings
        .map(({ message }) => message)
        .filter(
          (text) => !/^the variable \w+ is not set|it has no templates$|the jaeger exporter is retired/.test(text),
        ),
    ).toEqual([]);
  });
});

it.each(components.map(({ kind, definition }) => [kind, definition.type]))(
  'among the %s, %s has an example that uses it',
  (kind, type) => {
    const section = read(`docs/reference/${kind}.md`)
      .split(/^## /m)
      .find((text) => text.startsWith(`${type}\n`));
    const [example] = configsIn(section ?? '').map(({ body }) => parse(body));
    expect(example?.[kind]).toHaveProperty(type);
    expect(JSON.stringify(example.service)).toContain(`"${type}"`);
  },
);

// The page gives the data folder of Linux.
it.runIf(process.platform === 'linux')("the API page's curl works as written", async () => {
  const home = await tempFolder();
  const product = await startProduct({ dataDir: join(home, '.local/share/spanlight') });
  onTestFinished(async () => void (await product.stop()));
  const failed = { traceId: 'ab'.repeat(16), spanId: 'cd'.repeat(8), status: { code: 2 } };
  const passed = { traceId: 'ef'.repeat(16), spanId: 'cd'.repeat(8) };
  const request = { resourceSpans: [{ scopeSpans: [{ spans: [failed, passed] }] }] };
  await product.post('traces', JSON.stringify(request), { 'content-type': 'application/json' });

  const { body } = codeBlocks(read('docs/reference/api.md')).find(({ info }) => info === 'sh')!;
  // Only the port differs: the test's own is a free one.
  const script = body.replaceAll('localhost:4319', `localhost:${new URL(product.uiUrl).port}`);
  expect(script).not.toBe(body);
  const { stdout } = await promisify(execFile)('sh', ['-ec', script], { env: { PATH: process.env.PATH, HOME: home } });
  expect(JSON.parse(stdout).traces).toMatchObject([{ traceId: failed.traceId }]);
});
