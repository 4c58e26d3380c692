/** No command ignores a flag in silence. */
import { Help } from 'commander';
import type { Command, Option } from 'commander';
import { warn } from '../output/terminal';
import { engineOptions } from './engine-flags';
import type { EngineFlags } from './engine-flags';

type Flag = keyof EngineFlags;

const CONFIG_FLAGS: Flag[] = [
  'config',
  'set',
  'featureGates',
  'collectorVersion',
  'rehearse',
  'grpcPort',
  'httpPort',
  'host',
];
const ALL_FLAGS: Flag[] = ['dataDir', 'uiPort', ...CONFIG_FLAGS];

/** The global flags that each command reads. One that is not listed reads only `--data-dir`. */
const FLAGS_READ: Record<string, Flag[]> = {
  open: ALL_FLAGS,
  serve: ALL_FLAGS,
  exec: ALL_FLAGS,
  validate: CONFIG_FLAGS,
  'print-config': CONFIG_FLAGS,
  import: ['dataDir', 'config', 'set', 'featureGates', 'collectorVersion', 'rehearse'],
  components: [],
  demo: ['dataDir', 'httpPort', 'host'],
};

/** An alias or a script sets these, and its caller overrides them on purpose. */
const OVERRIDABLE: string[] = ['dataDir', 'uiPort', 'grpcPort', 'httpPort'] satisfies Flag[];

const GLOBAL_FLAGS = new Set(engineOptions().map((option) => option.attributeName()));

const pathOf = (command: Command): string =>
  command.parent?.parent ? `${pathOf(command.parent)} ${command.name()}` : command.name();

function isUnread(option: Option, command: Command): boolean {
  if (option.long === '--no-sandbox') return command.name() !== 'open';
  const name = option.attributeName();
  const read: string[] = FLAGS_READ[pathOf(command)] ?? ['dataDir'];
  return GLOBAL_FLAGS.has(name) && !read.includes(name);
}

/** For a command's help. */
export function globalOptionsOf(command: Command): Option[] {
  const options = Object.assign(new Help(), { showGlobalOptions: true }).visibleGlobalOptions(command);
  return options.filter((option) => !isUnread(option, command));
}

interface Given {
  owner: Command;
  values: Set<unknown>;
}

function complaint(option: Option, { owner, values }: Given, command: Command): string | undefined {
  const name = option.attributeName();
  const isGlobal = !owner.parent;
  // An AppImage's launcher adds this one to any command, where the system has no user namespaces.
  if (option.long === '--no-sandbox' && process.env.APPIMAGE) return undefined;
  if (isGlobal && isUnread(option, command)) return `is ignored: it has no effect on "spanlight ${pathOf(command)}".`;
  const value: unknown = owner.getOptionValue(name);
  if (value === '' && !isGlobal) return 'is ignored: its value is empty.';
  const isOverridden = values.size > 1 && !Array.isArray(value) && !OVERRIDABLE.includes(name);
  return isOverridden ? 'takes one value: all but the last are ignored.' : undefined;
}

/** Call it once all commands have been added. */
export function warnOfIgnoredFlags(program: Command): void {
  const given = new Map<Option, Given>();
  function listen(owner: Command): void {
    for (const option of owner.options) {
      const values = new Set<unknown>();
      owner.on(`option:${option.name()}`, (value: unknown) => given.set(option, { owner, values: values.add(value) }));
    }
    owner.commands.forEach(listen);
  }
  listen(program);
  program.hook('preAction', (_program, command) => {
    for (const [option, use] of given) {
      const text = complaint(option, use, command);
      if (text) warn(`--${option.name()} ${text}`);
    }
  });
}
