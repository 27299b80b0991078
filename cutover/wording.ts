import { type Words, words } from '../catalog/sentence.ts';

export function count(value: number): Words {
  return words(value.toLocaleString('en-US'));
}

export function plural(value: number, noun: string): Words {
  return words(`${count(value)} ${noun}${value === 1 ? '' : 's'}`);
}

/** A share that is not none or all never reads as one. */
export function percentText(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  return share > 0.999 && share < 1 ? '>99.9%' : `${Number((share * 100).toFixed(1))}%`;
}

/** "a, b, c and 4 more". */
export function someOf(items: readonly string[], shown = 3): string {
  const rest = items.length - shown;
  return rest > 0 ? `${items.slice(0, shown).join(', ')} and ${count(rest)} more` : items.join(', ');
}

/** "a, b or c". */
export function eitherOf(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : items.join('');
}

/** What ends the message of a finding that has a suggestion. */
export function adviceOn(suggestion: string): string {
  return ` If that is intended, set \`${suggestion}\`.`;
}

/** Points the reader to a command, if there is one. */
export function withHint(text: string, command: string | undefined): string {
  return command ? `${text} (see \`${command}\`)` : text;
}
