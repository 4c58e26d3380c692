import { call } from '../api/client';

export const setDemoRunning = (running: boolean): Promise<void> => call('PUT /api/demo', { body: { running } });
