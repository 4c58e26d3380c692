import type { Rule } from '../finding';

export interface Rejection {
  receiver: string;
  cause: string;
  fix: string;
  from: string;
  count: number;
}

export const rejectedRequest: Rule<{ rejections: Rejection[] }> = {
  id: 'rejected-request',
  level: 'error',
  find: ({ rejections }) =>
    rejections.map(({ receiver, cause, fix, from, count }) => ({
      subject: [receiver, cause.replace(/\b\d+\b/g, '#')],
      title: `The ${receiver} receiver refused data from ${from}`,
      detail: cause,
      services: [],
      count,
      unit: 'request',
      why: 'What was refused is not in this session, and most SDKs say nothing when an export fails.',
      fix,
      examples: [],
    })),
};
