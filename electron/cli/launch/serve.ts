import { once } from 'node:events';
import type { Command } from 'commander';
import { describeSubstitution } from '../../collector/config/problems';
import { hostEngine } from '../../engine/host';
import type { EngineInfo } from '../../engine/host';
import type { EngineOptions } from '../../engine/options';
import type { EndpointView } from '../../features/pipeline/contract';
import type { EngineFlags } from '../flags/engine-flags';
import { interruption } from '../output/terminal';

function describeEndpoint({ component, protocol, host, otherHosts = [], port, tls, failure }: EndpointView): string {
  const address = [host, ...otherHosts].map((each) => `${each.includes(':') ? `[${each}]` : each}:${port}`).join(', ');
  return `${`${component} ${protocol}`.padEnd(12)} ${failure?.message ?? (tls ? `${address} (TLS)` : address)}`;
}

/** Runs the engine until it is interrupted or its terminal closes, then drains it. */
export async function serve(options: EngineOptions, onReady?: (info: EngineInfo) => Promise<void>): Promise<void> {
  const signalled = once(interruption(), 'abort');
  const engine = await hostEngine(options);
  const { endpoints, uiUrl, substitutions } = engine.info;
  for (const substitution of substitutions) console.log(describeSubstitution(substitution));
  console.log([...endpoints.map(describeEndpoint), `${'UI'.padEnd(12)} ${uiUrl}`].join('\n'));
  void onReady?.(engine.info);
  await Promise.race([signalled, engine.ended]);
  await engine.stop();
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the engine with no window, and print its endpoints and the URL of the UI')
    .action((_options, command: Command) =>
      serve({ ...command.optsWithGlobals<EngineFlags>(), whenPortTaken: 'fail' }),
    );
}
