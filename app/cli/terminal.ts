import { styleText } from 'node:util';
import type { Verdict } from '../../cutover/results.ts';

type Style = Parameters<typeof styleText>[0];

export const VERDICT_STYLES: Record<Verdict, Style> = {
  equal: 'green',
  consistent: 'cyan',
  different: 'red',
  unverified: 'yellow',
};

export function styled(style: Style, text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? styleText(style, text) : text;
}

/** Names and values must not be able to move the cursor or hide text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\u00a0]/gu, (character) =>
    character === '\n' ? ' ' : `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}

/** Pads all columns but the last. Styles are applied afterwards, as they have no width. */
export function aligned(rows: string[][]): string[][] {
  const widths = rows.reduce<number[]>((most, row) => row.map((cell, at) => Math.max(most[at] ?? 0, cell.length)), []);
  return rows.map((row) => row.map((cell, at) => (at < row.length - 1 ? cell.padEnd(widths[at] ?? 0) : cell)));
}

/** Prints a result: as one JSON document, or as lines for a person. */
export function print(json: boolean | undefined, document: unknown, lines: () => string[]): void {
  process.stdout.write(`${json ? JSON.stringify(document, null, 2) : lines().join('\n')}\n`);
}

export function exitStatusOf(verdict: Verdict): number {
  return { equal: 0, consistent: 0, different: 1, unverified: 2 }[verdict];
}

const BAR_WIDTH = 20;
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

/** One line on standard error that rewrites itself. It shows only on a terminal. */
export class Progress {
  private line = '';
  private readonly started = Date.now();
  private readonly timer = process.stderr.isTTY ? setInterval(() => this.draw(), 100).unref() : undefined;

  show(label: string, done?: number, total?: number): void {
    const filled = Math.floor(((done ?? 0) / (total || 1)) * BAR_WIDTH);
    this.line = `${total ? `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${done}/${total} ` : ''}${printable(label)}`;
  }

  end(): void {
    if (!this.timer) return;
    clearInterval(this.timer);
    process.stderr.write('\r\x1b[K');
  }

  private draw(): void {
    const elapsed = Date.now() - this.started;
    const text = `${SPINNER[Math.floor(elapsed / 100) % SPINNER.length]} ${Math.floor(elapsed / 1000)}s ${this.line}`;
    process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
  }
}

export async function withProgress<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
  const progress = new Progress();
  return work(progress).finally(() => progress.end());
}
