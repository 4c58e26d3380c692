const MAX_LINES = 2000;
const MAX_LINE_LENGTH = 2000;

/** The last lines that a component printed, for the UI. */
export class OutputLog {
  private readonly byComponent = new Map<string, string[]>();

  add(component: string, lines: string[]): void {
    // Joining makes a new string, where a slice would keep the long one alive.
    const cut = (line: string): string =>
      line.length > MAX_LINE_LENGTH ? [line.slice(0, MAX_LINE_LENGTH), '…'].join('') : line;
    this.byComponent.set(
      component,
      [...this.linesOf(component), ...lines.slice(-MAX_LINES).map(cut)].slice(-MAX_LINES),
    );
  }

  clear(): void {
    this.byComponent.clear();
  }

  linesOf(component: string): string[] {
    return this.byComponent.get(component) ?? [];
  }
}
