/** Rewrites the generated parts of docs/reference from the code. With `--check`, fails if any is stale instead. */
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { format, resolveConfig } from 'prettier';
import { commandParts } from './commands';
import { componentParts } from './components';
import { fillParts, partNamesIn } from './markdown';
import { ottlParts } from './ottl';
import { routeParts, toolParts } from './routes';
import { sqlParts } from './sql-views';

const FOLDER = 'docs/reference';

const isCheck = process.argv.includes('--check');
const parts = {
  ...(await componentParts()),
  ...commandParts(),
  ...routeParts(),
  ...toolParts(),
  ...ottlParts(),
  ...sqlParts(),
};
const unplaced = new Set(Object.keys(parts));
const problems: string[] = [];

for (const file of (await readdir(FOLDER)).filter((name) => name.endsWith('.md'))) {
  const filepath = `${FOLDER}/${file}`;
  const page = await readFile(filepath, 'utf8');
  const names = partNamesIn(page);
  if (names.length === 0) continue;
  for (const name of names) unplaced.delete(name);
  const fresh = await format(fillParts(page, parts), { ...(await resolveConfig(filepath)), filepath });
  if (fresh === page) continue;
  if (isCheck) problems.push(`${filepath} is stale: run "npm run docs".`);
  else await writeFile(filepath, fresh);
}

for (const name of unplaced)
  problems.push(
    `${name} needs a section in ${FOLDER}, with "<!-- generated: ${name} --><!-- end generated -->" in it.`,
  );
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
