import { groupBy } from '../../catalog/names.ts';
import { SIDES, type SideName } from '../../catalog/rules.ts';
import { someOf } from '../../cutover/wording.ts';
import { ConfigError } from '../text.ts';
import { type Imported, type ImportedEntry, setColumnOption } from './imported.ts';
import { readSheet } from './sheet-cells.ts';
import { type Mapping, mappingsOf, type SheetTable } from './sheet-mappings.ts';

/** Gives a table of the sheet its name in the config. */
export type SheetNamer = (side: SideName, table: SheetTable) => string;

/** A row, with its tables under their names in the config. */
interface Row extends Mapping {
  source?: string;
  target?: string;
}

interface Remark {
  line: number;
  text: string;
}

interface Remarks {
  notes: Remark[];
  mistakes: Remark[];
}

const MOST_MISTAKES = 10;
const IS_KEY = /^(y|yes|true|x|✓|✔|key|primary( key)?|[1-9]\d*)$|\b(pk|bk|nk)\d*\b/i;
const IS_NO_KEY = /^(n|no|false|0|fk|foreign key)$/i;
const SEVERAL_NAMES = /[,;\n]| \+ |\|\|/;

const folded = (name: string | undefined): string | undefined => name?.normalize().toLowerCase();
const oneLine = (text: string): string => text.replace(/\s+/g, ' ');

/** Reads a source-to-target mapping sheet. It carries over names and keys, and nothing that could hide a difference. */
export function importSheet(file: string, nameOf: SheetNamer): Imported {
  const sheet = readSheet(file);
  const rows = mappingsOf(file, sheet).map((row): Row => {
    const { source, target } = row.tables;
    return { ...row, source: source && nameOf('source', source), target: target && nameOf('target', target) };
  });
  const remarks: Remarks = { notes: rows.flatMap(notesOn), mistakes: [] };
  const sourced = rows.filter(({ source }) => source);
  const entries = [...groupBy(sourced, ({ source }) => folded(source)).values()].flatMap((own) =>
    entriesOf(own, remarks),
  );
  const inOrder = (list: Remark[]): Remark[] => list.toSorted((a, b) => a.line - b.line);
  const mistakes = inOrder(remarks.mistakes).map(({ line, text }) => `${file}:${line}: ${text}`);
  if (mistakes.length > 0) throw new ConfigError(mistakes.slice(0, MOST_MISTAKES).join('\n'));
  if (entries.length === 0) throw new ConfigError(`${file} names no source table below its headings.`);
  return {
    entries,
    notes: [
      ...inOrder(remarks.notes).map(({ line, text }) => `line ${line}: ${text}`),
      ...(sheet.unread.length > 0 ? [`The sheet's columns ${sheet.unread.join(', ')} were not read.`] : []),
      'Columns that the sheet does not list are compared too.',
    ],
  };
}

function notesOn({ line, source, target, columns, transformation, comment }: Row): Remark[] {
  const from = [source, columns.source].filter(Boolean).join('.');
  const to = [target, columns.target].filter(Boolean).join('.');
  const isSourceless = source ? columns.target && !columns.source : target;
  const subject = oneLine((isSourceless ? to : from) || 'this row');
  const texts = [
    isSourceless && `${subject} has no source, so it is not compared.`,
    columns.source &&
      !columns.target &&
      `${subject} has no target. It is still compared, until you \`ignore\` it with a reason.`,
    transformation && `the transformation of ${subject} is not carried over: ${oneLine(transformation)}`,
    comment && `the comment on ${subject} is not carried over: ${oneLine(comment)}`,
  ];
  return texts.flatMap((text) => (text ? [{ line, text }] : []));
}

/** From the rows of one source table, an entry for each of its targets. */
function entriesOf(rows: Row[], remarks: Remarks): ImportedEntry[] {
  const [{ line, source = '' }] = rows as [Row];
  const targeted = rows.filter(({ target }) => target);
  const pairs = [...groupBy(targeted, ({ target }) => folded(target)).values()];
  if (pairs.length === 0) {
    remarks.notes.push({ line, text: `${source} has no target. Give its entry one, or \`exclude\` it with a reason.` });
    return [{ source }];
  }
  if (pairs.length > 1) {
    const targets = someOf(pairs.map(([first]) => first?.target ?? ''));
    remarks.notes.push({
      line,
      text: `${source} has several targets, and all of it is compared with each: ${targets}.`,
    });
  }
  // A part of the key may stand in a row without a target.
  const untargeted = rows.filter(({ target }) => !target);
  return pairs.map((own) => {
    const entry: ImportedEntry = { source, target: own[0]?.target };
    const key = keyOf([...own, ...untargeted], remarks);
    if (key.length > 0) entry.key = key;
    for (const { columns } of pairedColumns(own, remarks)) {
      if (columns.source && folded(columns.source) !== folded(columns.target))
        setColumnOption(entry, columns.source, { target: columns.target });
    }
    return entry;
  });
}

/** The rows that pair one column with one. A computed column yields to a copied one, and two copied ones conflict. */
function pairedColumns(rows: Row[], { notes, mistakes }: Remarks): Row[] {
  const complete = rows.filter(({ columns }) => columns.source && columns.target);
  const unpaired = new Set(complete.filter(({ columns }) => SEVERAL_NAMES.test(`${columns.source}${columns.target}`)));
  const single = complete.filter((row) => !unpaired.has(row));
  for (const [side, other] of [SIDES, SIDES.toReversed()] as [SideName, SideName][]) {
    for (const rivals of groupBy(single, ({ columns }) => folded(columns[side])).values()) {
      if (new Set(rivals.map(({ columns }) => folded(columns[other]))).size === 1) continue;
      for (const row of rivals) if (row.transformation) unpaired.add(row);
      const [first, ...copied] = rivals.filter(({ transformation }) => !transformation);
      const clash = copied.find(({ columns }) => folded(columns[other]) !== folded(first?.columns[other]));
      if (!first || !clash) continue;
      const text = `${clash[side]}.${clash.columns[side]} has the ${other} ${clash.columns[other]} here, and ${first.columns[other]} in line ${first.line}.`;
      mistakes.push({ line: clash.line, text });
    }
  }
  for (const { line, columns } of unpaired)
    notes.push({
      line,
      text: oneLine(`${columns.source} → ${columns.target} is not one to one, so it is not paired.`),
    });
  const once = groupBy(
    single.filter((row) => !unpaired.has(row)),
    ({ columns }) => folded(columns.source),
  );
  return [...once.values()].map(([first]) => first as Row);
}

/** In the row of a column, the key's cell is a flag. In the row of a whole table, it lists the columns. */
function keyOf(rows: Row[], { notes, mistakes }: Remarks): string[] {
  const said = new Map<string | undefined, { name: string; isKey: boolean; line: number }>();
  let listed: Row | undefined;
  let isWhole = true;
  for (const row of rows) {
    const { line, columns, key } = row;
    if (key === undefined) continue;
    const mistake = (text: string): number => mistakes.push({ line, text });
    const isKey = IS_KEY.test(key);
    const isFlag = isKey || IS_NO_KEY.test(key);
    if (!columns.source && !columns.target) {
      if (isFlag && isKey) mistake('This row is marked as a key, but names no column.');
      else if (listed && folded(listed.key) !== folded(key)) mistake(`Line ${listed.line} gives another key.`);
      else if (!isFlag) listed = row;
    } else if (!isFlag) {
      mistake(`"${oneLine(key)}" does not say whether the column is a key. Write Y or N.`);
    } else if (columns.source && !SEVERAL_NAMES.test(columns.source)) {
      const earlier = said.get(folded(columns.source));
      if (!earlier) said.set(folded(columns.source), { name: columns.source, isKey, line });
      else if (earlier.isKey !== isKey) mistake(`Line ${earlier.line} disagrees on whether ${earlier.name} is a key.`);
    } else if (isKey) {
      isWhole = false;
      notes.push({ line, text: "a part of this key is no column of the source, so the mart's own key is used." });
    }
  }
  const flagged = [...said.values()].filter(({ isKey }) => isKey).map(({ name }) => name);
  const named = listed?.key?.split(/\s*[,;+\n]\s*/).filter(Boolean);
  const asSet = (names: string[]): string => names.map(folded).sort().join();
  if (listed && named && flagged.length > 0 && asSet(named) !== asSet(flagged))
    mistakes.push({ line: listed.line, text: `The rows of its columns give another key: ${flagged.join(', ')}.` });
  return named ?? (isWhole ? flagged : []);
}
