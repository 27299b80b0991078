import { progressText, type TableProgress } from '../../cutover/progress.ts';
import { count } from '../../cutover/wording.ts';
import { printable } from './terminal.ts';

const MOST_TABLES = 10;
const SHORTEST_NAME = 12;
/** On a narrower terminal the time left would be cut off. */
const WIDTH_FOR_WORDS = 110;

/** A line for each table at work. Where `width` is too narrow, a name gives way to the figures. */
export function progressLines(tables: TableProgress[], width = Infinity): string[] {
  const lines = tables.slice(0, MOST_TABLES).map((progress) => {
    const text = printable(progressText(progress));
    const figures = `  ${width < WIDTH_FOR_WORDS ? text.replaceAll('about ', '~') : text}`;
    return `${shortened(printable(progress.table), Math.max(SHORTEST_NAME, width - figures.length))}${figures}`;
  });
  return tables.length > MOST_TABLES ? [...lines, `and ${count(tables.length - MOST_TABLES)} more`] : lines;
}

/** Tables differ most in the end of their ids. */
function shortened(name: string, length: number): string {
  return name.length > length ? `…${name.slice(1 - length)}` : name;
}
