import type { Logger } from 'pino';
import { messageOf } from '../../shared/errors';
import type { Lifecycle } from './contract';

export async function startComponent(id: string, component: Lifecycle): Promise<void> {
  try {
    await component.start?.();
  } catch (cause) {
    throw new Error(`${id} failed to start: ${messageOf(cause)}`, { cause });
  }
}

/** One component's failure to stop must not keep the others from draining. */
export async function stopQuietly(logger: Logger, step: () => void | Promise<void>): Promise<void> {
  try {
    await step();
  } catch (error) {
    logger.error(`failed to shut down: ${messageOf(error)}`);
  }
}
