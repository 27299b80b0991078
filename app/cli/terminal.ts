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
const FRAME_MS = 100;
/** Figures that changed with every frame could not be read. */
const FRAMES_PER_REFRESH = 5;
const INDENT = '  ';
const ERASE_BELOW = '\x1b[J';
/** A line of wide characters must not wrap, or the cursor would not find its way back up. */
const unwrapped = (text: string): string => `\x1b[?7l${text}\x1b[?7h`;

/** A line on standard error, with details below it, that rewrites itself. It shows only on a terminal. */
export class Progress {
  private bar = '';
  private label = '';
  private details: string[] = [];
  private readDetails?: (width: number) => string[];
  private frames = 0;
  private detailsDrawn = 0;
  private readonly started = Date.now();
  private readonly timer = process.stderr.isTTY ? setInterval(() => this.draw(), FRAME_MS).unref() : undefined;

  show(label: string, done?: number, total?: number): void {
    const filled = Math.floor(((done ?? 0) / (total || 1)) * BAR_WIDTH);
    this.bar = total ? `${'█'.repeat(filled).padEnd(BAR_WIDTH, '░')} ${done}/${total} ` : '';
    this.label = printable(label);
  }

  /** `readDetails` is called now and then. Its lines must be printable, and while there are any they replace the label. */
  follow(readDetails: (width: number) => string[]): void {
    this.readDetails = readDetails;
  }

  end(): void {
    if (!this.timer) return;
    clearInterval(this.timer);
    process.stderr.write(this.erasure());
  }

  private draw(): void {
    const width = (process.stderr.columns || 80) - 1;
    const height = process.stderr.rows || 24;
    if (this.frames++ % FRAMES_PER_REFRESH === 0) this.details = this.readDetails?.(width - INDENT.length) ?? [];
    const seconds = Math.floor((Date.now() - this.started) / 1000);
    const label = this.details.length > 0 ? '' : this.label;
    const heading = `${SPINNER[this.frames % SPINNER.length]} ${seconds}s ${this.bar}${label}`;
    const lines = [heading, ...this.details.map((detail) => `${INDENT}${detail}`)].slice(0, height);
    process.stderr.write(`${this.erasure()}${unwrapped(lines.map((line) => line.slice(0, width)).join('\n'))}`);
    this.detailsDrawn = lines.length - 1;
  }

  private erasure(): string {
    return `\r${this.detailsDrawn > 0 ? `\x1b[${this.detailsDrawn}A` : ''}${ERASE_BELOW}`;
  }
}

export async function withProgress<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
  const progress = new Progress();
  return work(progress).finally(() => progress.end());
}
