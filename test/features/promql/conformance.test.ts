/** Prometheus's own test files, from the `promql/promqltest/testdata` folder that SPANLIGHT_PROMQL_TESTS names. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runScript } from './script';

const FOLDER = process.env.SPANLIGHT_PROMQL_TESTS ?? '';

test.skipIf(!FOLDER)(
  "passes 97% of the float cases of Prometheus's tests, experimental features included",
  async () => {
    let [floats, histograms] = [0, 0];
    const faults: string[] = [];
    for (const file of readdirSync(FOLDER).filter((name) => name.endsWith('.test'))) {
      for (const { line, query, hasHistograms, fault } of await runScript(readFileSync(join(FOLDER, file), 'utf8'))) {
        if (hasHistograms) histograms++;
        else floats++;
        if (!hasHistograms && fault) faults.push(`${file}:${line} ${query}: ${fault.slice(0, 150)}`);
      }
    }
    const summary = `${floats - faults.length} of ${floats} float cases pass; ${histograms} with histograms are left out`;
    console.log([...faults, summary].join('\n'));
    expect(floats).toBeGreaterThan(1000);
    expect(1 - faults.length / floats).toBeGreaterThanOrEqual(0.97);
  },
);
