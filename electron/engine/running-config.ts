import { unwatchFile, watchFile } from 'node:fs';
import pLimit from 'p-limit';
import { findCredentials } from '../collector/config/credentials';
import { withSecrets } from '../collector/config/editable';
import type { Editable } from '../collector/config/editable';
import { loadConfig } from '../collector/config/load';
import { maskUrls } from '../collector/config/mask';
import type { CollectorConfig } from '../collector/config/model';
import { describeProblem } from '../collector/config/problems';
import type { ConfigProblem } from '../collector/config/problems';
import type { Adjustments } from '../collector/config/rehearsal/adjustments';
import type { AddressesInUse } from '../collector/config/self-export';
import type { Collector } from '../collector/service/collector';
import type { Notices } from '../features/common/notices';
import type { ConfigDraft } from '../features/pipeline/contract';
import type { ConfigControl } from '../features/pipeline/context';
import { messageOf } from '../shared/errors';
import { settingsPath } from '../store/settings/settings';
import type { Settings } from '../store/settings/settings';
import type { EngineOptions } from './options';
import { appPath } from '../shared/paths';

/** Polling follows a file through an editor's rename and a swapped link, which `fs.watch` does not. */
const WATCH_INTERVAL_MS = 500;

export function loadRequestedConfig(
  options: EngineOptions,
  draft?: ConfigDraft,
  addressesInUse?: AddressesInUse,
  adjustments?: Adjustments,
): Promise<CollectorConfig> {
  const config = options.config.length > 0 ? options.config : [appPath('resources/default-config.yaml')];
  // A draft has the `--set` values written in, where they can be edited. A run that began as a rehearsal stays one.
  const set = draft ? [] : options.set;
  return loadConfig({
    ...options,
    config,
    set,
    text: draft?.text,
    select: draft?.select,
    rehearse: options.rehearse || draft?.rehearse,
    addressesInUse,
    adjustments,
  });
}

/**
 * Decides which config the collector runs: the one it was started with, followed as its files change, or an edit.
 * An edit of the default config is remembered. One of the user's own files lasts for the run, and is never written back.
 */
export class RunningConfig implements ConfigControl {
  edit: ConfigDraft | undefined;
  revision = 0;
  adjustments: Adjustments = {};
  /** Of the config that Spanlight was started with. */
  private original: Editable = { text: '', hidden: new Map() };
  private readonly inTurn = pLimit(1);
  private watched: string[] = [];
  private isStopped = false;

  constructor(
    private readonly options: EngineOptions,
    private readonly collector: Collector,
    private readonly settings: Settings,
    private readonly notices: Notices,
  ) {}

  get sources(): string[] {
    return this.options.config.map((source) => (source.startsWith('yaml:') ? 'yaml:…' : maskUrls(source)));
  }

  get mustRehearse(): boolean {
    return this.options.rehearse ?? false;
  }

  get isRehearsal(): boolean {
    return this.mustRehearse || (this.edit?.rehearse ?? false);
  }

  get text(): string {
    return (this.edit ?? this.original).text;
  }

  private get remembersEdits(): boolean {
    return this.options.config.length === 0 && !this.options.set?.length;
  }

  async start(requested: CollectorConfig): Promise<void> {
    const saved = this.remembersEdits ? this.settings.data.configEdit : undefined;
    this.tellOfCredentials();
    try {
      if (saved) return await this.run(await this.load(saved), saved);
    } catch (error) {
      this.warn(`Your edited config did not start, so the default one runs. ${messageOf(error)}`);
    }
    await this.run(requested, undefined);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.inTurn(() => this.watch([]));
    await this.collector.shutdown();
  }

  load(draft?: ConfigDraft, adjustments = this.adjustments): Promise<CollectorConfig> {
    return loadRequestedConfig(
      this.options,
      draft && { ...draft, text: withSecrets(draft.text, this.original.hidden) },
      this.collector.addressesInUse,
      adjustments,
    );
  }

  apply(draft: ConfigDraft | undefined): Promise<void> {
    return this.inTurn(async () => {
      if (this.isStopped) throw new Error('Spanlight is shutting down.');
      await this.run(await this.load(draft), draft);
      this.notices.dismiss('config-failed');
      if (this.remembersEdits) await this.settings.update((data) => (data.configEdit = draft));
      this.tellOfCredentials();
    });
  }

  adjust({ feed, ...described }: Adjustments): Promise<void> {
    return this.inTurn(async () => {
      if (this.isStopped) throw new Error('Spanlight is shutting down.');
      if (!this.isRehearsal) throw new Error('This is no rehearsal, so the config runs as it is written.');
      const pipelines = this.collector.config.pipelines.map(({ id }) => id);
      const unknown = Object.keys(feed ?? {}).find((id) => !pipelines.includes(id));
      if (unknown !== undefined) throw new Error(`There is no pipeline "${unknown}".`);
      const adjustments = { ...this.adjustments, ...described, feed: { ...this.adjustments.feed, ...feed } };
      await this.run(await this.load(this.edit, adjustments), this.edit);
      this.adjustments = adjustments;
    });
  }

  private async run(config: CollectorConfig, edit: ConfigDraft | undefined): Promise<void> {
    await this.collector.run(config);
    this.edit = edit;
    this.revision++;
    if (!edit) this.original = config.editable;
    if (!edit) this.watch(this.sources.length > 0 ? config.files : []);
    this.tellOf(config.warnings);
  }

  private tellOf([first, ...others]: ConfigProblem[]): void {
    if (!first) return this.notices.dismiss('config');
    const more = others.length > 0 ? ` (and ${others.length} more: see Pipeline, YAML)` : '';
    this.notices.show({ id: 'config', level: 'warning', message: `In the config, ${describeProblem(first)}${more}` });
  }

  private tellOfCredentials(): void {
    const saved = this.remembersEdits ? this.settings.data.configEdit : undefined;
    const [first, ...others] = saved ? findCredentials(saved.text) : [];
    if (first === undefined) return this.notices.dismiss('config-credential');
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    const message =
      `Your saved config holds a credential (${first}${more}). It is stored as plain text in ` +
      `${settingsPath(this.options.dataDir)}, which only you can read. To keep it out of that file, write ` +
      '${env:NAME} in its place, and set that variable before Spanlight starts.';
    this.notices.show({ id: 'config-credential', level: 'warning', message });
  }

  private watch(files: string[]): void {
    for (const file of this.watched.filter((each) => !files.includes(each))) unwatchFile(file, this.onFileChange);
    for (const file of files.filter((each) => !this.watched.includes(each))) {
      watchFile(file, { interval: WATCH_INTERVAL_MS, persistent: false }, this.onFileChange);
    }
    this.watched = files;
  }

  private readonly onFileChange = (): void => {
    if (this.edit)
      return this.warn('The config file changed, but your edit is running. Discard the edit to load the file.');
    this.apply(undefined).catch((error: unknown) => {
      this.warn(`The config file changed, but the earlier config still runs. ${messageOf(error)}`);
    });
  };

  private warn(message: string): void {
    this.notices.show({ id: 'config-failed', level: 'error', message });
  }
}
