import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const css = readFileSync(new URL('../../../renderer/ui/theme/tokens.css', import.meta.url), 'utf8');

const times = (matrix: number[][], vector: number[]) =>
  matrix.map((row) => row.reduce((sum, factor, index) => sum + factor * vector[index]!, 0));

/** In Oklab, distance follows how different two colours look. */
function oklab(hex: string) {
  const channels = [0, 2, 4].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);
  const linear = channels.map((each) => (each <= 0.04045 ? each / 12.92 : ((each + 0.055) / 1.055) ** 2.4));
  // prettier-ignore
  const cones = times([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]], linear);
  // prettier-ignore
  return times([[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]], cones.map(Math.cbrt));
}

test.each([
  ['light', 0],
  ['dark', 1],
])('in the %s theme, no two series look alike, and none looks like an error', (_, part) => {
  const theme = css.split("[data-theme='dark']")[part]!;
  const colors = [...theme.matchAll(/--(series-\d+|error): #(\w{6})/g)].map(([, name, hex]) => ({
    name,
    at: oklab(hex!),
  }));
  expect(colors).toHaveLength(13);
  const alike = colors.flatMap((a, index) =>
    colors
      .slice(index + 1)
      .flatMap((b) =>
        Math.hypot(...a.at.map((each, axis) => each - b.at[axis]!)) < 0.12 ? `${a.name} ${b.name}` : [],
      ),
  );
  expect(alike).toEqual([]);
});
