import type { Flame, Frame } from '../../../../electron/features/traces/analysis/flame';
import type { SpanRow } from '../../../../electron/features/traces/contract';
import { formatCount, formatDuration } from '../../../ui/format';
import { serviceColor } from '../../../ui/theme/colors';
import type { Surface } from '../Canvas';
import { spanName } from '../trace-model';

export const FRAME_HEIGHT = 24;
const LEAST_LABELLED_WIDTH = 36;

export type SpanFrame = Frame<SpanRow>;

export interface FlameScene {
  flame: Flame<SpanRow>;
  /** The part of the axis that fills the width. */
  view: { startNs: number; totalNs: number };
  scrollTop: number;
  selected?: SpanFrame;
  found?: ReadonlySet<SpanFrame | undefined>;
}

function fitted(context: CanvasRenderingContext2D, text: string, room: number): string {
  const width = context.measureText(text).width;
  if (width <= room) return text;
  let length = Math.floor((text.length * room) / width);
  while (length > 0 && context.measureText(`${text.slice(0, length)}…`).width > room) length--;
  return `${text.slice(0, length).toWellFormed()}…`;
}

function drawLabel({ context, color }: Surface, frame: SpanFrame, left: number, top: number, width: number): void {
  const name = (frame.count > 1 ? `${formatCount(frame.count)} × ` : '') + spanName(frame);
  const baseline = top + FRAME_HEIGHT / 2 + 3;
  context.fillStyle = color('var(--text)');
  context.fillText(fitted(context, name, width - 14), left + 8, baseline);
  const detail = `${frame.service} · ${formatDuration(frame.totalNs)}`;
  const detailAt = 16 + context.measureText(name).width;
  context.fillStyle = color('var(--text-muted)');
  if (detailAt + context.measureText(detail).width < width - 6) context.fillText(detail, left + detailAt, baseline);
}

function drawFrame(surface: Surface, scene: FlameScene, frame: SpanFrame, left: number, width: number): void {
  const { context, color } = surface;
  const top = frame.depth * FRAME_HEIGHT - scene.scrollTop;
  const strength = scene.found && !scene.found.has(frame) ? 0.3 : 1;
  const box = [left, top, Math.max(1, width - 2), FRAME_HEIGHT - 2] as const;
  context.fillStyle = color(frame.errors > 0 ? 'var(--error)' : serviceColor(frame.service));
  context.globalAlpha = 0.28 * strength;
  context.beginPath();
  context.roundRect(...box, 3);
  context.fill();
  context.globalAlpha = strength;
  context.fillRect(left, top, Math.min(2, box[2]), box[3]);
  if (frame === scene.selected) {
    context.strokeStyle = color('var(--text)');
    context.strokeRect(left + 0.5, top + 0.5, box[2] - 1, box[3] - 1);
  }
  if (width >= LEAST_LABELLED_WIDTH) drawLabel(surface, frame, left, top, width);
}

/** Draws the levels in sight, and one frame at most for each pixel. */
export function drawFlame(surface: Surface, scene: FlameScene): void {
  const { flame, view, scrollTop } = scene;
  const xOf = (ns: number): number =>
    Math.max(0, Math.min(1, (ns - view.startNs) / (view.totalNs || 1))) * surface.width;
  surface.context.font = `12px ${surface.color('var(--font-ui)')}`;
  const levels = flame.levels.slice(
    Math.floor(scrollTop / FRAME_HEIGHT),
    Math.ceil((scrollTop + surface.height) / FRAME_HEIGHT),
  );
  for (const level of levels) {
    let drawnUntil = 0;
    for (const frame of level) {
      const [left, right] = [xOf(frame.startNs), xOf(frame.startNs + frame.totalNs)];
      if (right <= drawnUntil || right === left) continue;
      drawFrame(surface, scene, frame, left, right - left);
      drawnUntil = Math.max(right, left + 1);
    }
  }
}
