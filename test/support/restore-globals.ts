/** Test files share a process, so each one leaves the clock, the environment and spied-on functions as it found them. */
import { afterAll, vi } from 'vitest';

afterAll(() => void vi.useRealTimers().unstubAllEnvs().unstubAllGlobals().restoreAllMocks());
