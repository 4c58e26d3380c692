import type { Settings } from './settings';

/** The user's choices for the processors of one config. */
export class ProcessorSwitches {
  constructor(
    private readonly settings: Settings,
    private readonly config: string,
  ) {}

  get(pipeline: string, processor: string): boolean | undefined {
    return this.find(pipeline, processor)?.enabled;
  }

  save(pipeline: string, processor: string, enabled: boolean): Promise<void> {
    const saved = this.find(pipeline, processor);
    if (saved) saved.enabled = enabled;
    else this.settings.data.switches.push({ config: this.config, pipeline, processor, enabled });
    return this.settings.write();
  }

  private find(pipeline: string, processor: string): { enabled: boolean } | undefined {
    return this.settings.data.switches.find(
      (saved) => saved.config === this.config && saved.pipeline === pipeline && saved.processor === processor,
    );
  }
}
