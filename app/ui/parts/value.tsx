import { EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { isMask } from '../../views/masks.ts';
import { differingPart } from '../differing-part.ts';

const SIGNS: Record<string, [sign: string, name: string]> = {
  ' ': ['SP', 'space'],
  '\t': ['TAB', 'tab'],
  '\n': ['LF', 'line feed'],
  '\r': ['CR', 'carriage return'],
  '\u00a0': ['NBSP', 'no-break space'],
  '\u200b': ['ZWSP', 'zero-width space'],
  '\ufeff': ['BOM', 'byte order mark'],
};
const UNSEEN = String.raw`(?! )[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]`;
/** A single space between words speaks for itself. */
const INVISIBLE = new RegExp(`(${UNSEEN}|^ | $|(?<= ) | (?= ))|.`, 'gsu');
/** Where two values part, even that space or an accent of its own may be the whole difference. */
const SUSPECT = new RegExp(String.raw`(${UNSEEN}| |[\u0300-\u036f])|.`, 'gsu');

/** The text, with a sign for each character that could not be seen otherwise. */
export function Visible({ text, pattern = INVISIBLE }: { text: string; pattern?: RegExp }): ReactNode {
  const parts: ReactNode[] = [];
  let plain = '';
  for (const { 0: character, 1: unseen, index } of text.matchAll(pattern)) {
    if (unseen === undefined) {
      plain += character;
      continue;
    }
    const code = `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
    const [sign, name] = SIGNS[character] ?? [code, code];
    parts.push(
      plain,
      <span key={index} className="invisible" role="img" aria-label={name} title={name}>
        {sign}
      </span>,
    );
    plain = '';
  }
  return [...parts, plain];
}

/** A value from a mart or a lake. With `against`, the part in which it differs from that one is marked. */
export function Value({ text, against }: { text: string | null | undefined; against?: string | null }): ReactNode {
  if (text === undefined) return <span className="muted">–</span>;
  if (text === null || text === '') return <span className="absent">{text === null ? 'NULL' : 'empty text'}</span>;
  if (isMask(text))
    return (
      <span className="value masked" title="Masked. Equal values have equal masks.">
        <EyeOff role="img" aria-label="masked" aria-hidden={false} /> <Visible text={text} />
      </span>
    );
  const [before, own, after] = typeof against === 'string' ? differingPart(text, against) : [text, '', ''];
  return (
    <bdi className="value">
      <Visible text={before} />
      {own && (
        <mark>
          <Visible text={own} pattern={SUSPECT} />
        </mark>
      )}
      <Visible text={after} />
    </bdi>
  );
}
