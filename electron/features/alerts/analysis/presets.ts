/** An alert as the body that Slack, Discord or PagerDuty takes. Names and searches stay plain text in each. */
import type { WebhookPreset } from '../../../store/settings/schemas/names';
import type { AlertEvent } from '../contract';
import { alertValueText } from './conditions';

export const PAGERDUTY_URL = 'https://events.pagerduty.com/v2/enqueue';

export const PRESET_NAMES: Record<WebhookPreset, string> = {
  slack: 'Slack',
  discord: 'Discord',
  pagerduty: 'PagerDuty',
};

/** The services' limits, in characters. */
const LONGEST = { slackHeader: 150, slackSection: 3000, discordContent: 2000, pagerDutySummary: 1024 };

export const oneLine = (text: string): string => text.toWellFormed().replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');

export const titleOf = ({ state, name }: AlertEvent): string =>
  `${state === 'firing' ? 'Firing' : 'Resolved'}: ${name}`;

const detailOf = ({ condition, value }: AlertEvent): string =>
  `${value === null ? 'No data' : `Now ${alertValueText(value)}`}: ${condition}`;

/** One line of at most `limit` characters once escaped, cut between characters and never inside an escape. */
function fit(text: string, limit: number, escape = (character: string) => character): string {
  const pieces = Array.from(oneLine(text), escape);
  if (pieces.join('').length <= limit) return pieces.join('');
  let kept = '';
  for (const piece of pieces) {
    if (kept.length + piece.length >= limit) break;
    kept += piece;
  }
  return `${kept}…`;
}

const SLACK_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

function slackBody(event: AlertEvent): object {
  const escaped = (text: string, limit: number): string => fit(text, limit, (each) => SLACK_ENTITIES[each] ?? each);
  const block = (type: string, text: string, limit: number): object => ({
    type,
    text: { type: 'plain_text', text: escaped(text, limit), emoji: false },
  });
  return {
    // With blocks, this is only what the notification says.
    text: escaped(event.text, LONGEST.slackSection),
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [
      block('header', titleOf(event), LONGEST.slackHeader),
      block('section', detailOf(event), LONGEST.slackSection),
    ],
  };
}

const DISCORD_SUPPRESS_EMBEDS = 1 << 2;

function discordBody(event: AlertEvent): object {
  // The colon is for links and emoji.
  const escape = (character: string): string => character.replace(/[\\*_~`|<>[\]@#:]/, '\\$&');
  const title = `**${fit(titleOf(event), LONGEST.discordContent / 4, escape)}**\n`;
  return {
    content: title + fit(detailOf(event), LONGEST.discordContent - title.length, escape),
    allowed_mentions: { parse: [] },
    flags: DISCORD_SUPPRESS_EMBEDS,
  };
}

/** Events API v2. The key is the rule's, so a rule has one open incident, even across a restart. */
function pagerDutyBody({ id, name, state, time, condition, value, text }: AlertEvent, routingKey?: string): object {
  const incident = { routing_key: routingKey, dedup_key: `spanlight-${id}` };
  if (state === 'resolved') return { ...incident, event_action: 'resolve' };
  return {
    ...incident,
    event_action: 'trigger',
    client: 'Spanlight',
    payload: {
      summary: fit(text, LONGEST.pagerDutySummary),
      source: 'spanlight',
      severity: 'error',
      timestamp: time,
      custom_details: { name, condition, value },
    },
  };
}

export const PRESET_BODIES: Record<WebhookPreset, (event: AlertEvent, routingKey?: string) => object> = {
  slack: slackBody,
  discord: discordBody,
  pagerduty: pagerDutyBody,
};
