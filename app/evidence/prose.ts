import { html, type Markup } from './markup.ts';

/* Messages are written for the engineer who can act on them. Those who decide get what they state, without the advice. */

/** How a sentence begins that tells the reader what to do. */
const ORDERS = [
  ...['Add', 'Allow', 'Cast', 'Change', 'Check', 'Compare', 'Connect', 'Convert', 'Correct', 'Draw', 'Exclude'],
  ...['Filter', 'Free', 'Give', 'Grant', 'Group', 'If', 'Keep', 'Let', 'Lift', 'Load', 'Lower', 'Mend', 'Name'],
  ...['Point', 'Put', 'Raise', 'Read', 'Remove', 'Rename', 'Repair', 'Run', 'See', 'Set', 'Settle', 'Spell', 'Start'],
  ...['Stratify', 'Turn', 'Upgrade', 'Use', 'Wait', 'Write'],
];
const ORDER = new RegExp(`^(${ORDERS.join('|')})\\b`);
/** It ends a message, and is cut off first: the values in it may hold backticks, full stops and line breaks. */
const SUGGESTION = / If that is intended, set `.*`\./s;
const HINT = / \(see `[^`]+`(?: and `[^`]+`)?\)|; add [^`.]*`[^`]+`/g;
/** Up to a full stop that is outside backticks, and is followed by the start of another sentence. */
const SENTENCE = /(?:`[^`]*`|.)+?(?:[.?](?= [A-Z`])|$)/g;
/** Stands in for a user's own text while the message is taken apart. */
const PLACEHOLDER = /\0(\d+)\0/g;

/** After the first sentence, one that names an option or a command only says how to change the outcome. */
const isAdvice = (sentence: string): boolean => ORDER.test(sentence) || /`|\?$/.test(sentence);

/** Whether the text could be mistaken for a part of the message around it. */
export const mayMislead = (text: string): boolean => /`|[.?] /.test(text);

function withoutAdvice(line: string): string {
  const [first = '', ...later] = line.replace(HINT, '').match(SENTENCE) ?? [];
  return [first, ...later.filter((sentence) => !isAdvice(sentence.trim()))].join('');
}

/** One of Lakeproof's messages as HTML. `own` are texts of the user's in it, such as names, which stay as they are. */
export function prose(message: string, own: readonly (string | undefined)[] = []): Markup {
  const kept = own.filter((text): text is string => text !== undefined && mayMislead(text));
  kept.sort((a, b) => b.length - a.length);
  const guarded = kept.reduce((text, part, at) => text.replaceAll(part, `\0${at}\0`), message.replaceAll('\0', ''));
  const parts = guarded.replace(SUGGESTION, '').split('\n').map(withoutAdvice).join('\n').split('`');
  const restored = parts.map((part) => part.replace(PLACEHOLDER, (_, at) => kept[at] ?? ''));
  return html`${restored.map((part, at) => (at % 2 === 1 ? html`<code>${part}</code>` : part))}`;
}
