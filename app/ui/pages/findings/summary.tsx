import type { ReactNode } from 'react';
import { stands } from '../../../../cutover/findings.ts';
import type { Finding, RowLocation } from '../../../../cutover/results.ts';
import { adviceOn, plural, someOf } from '../../../../cutover/wording.ts';
import type { TrackedFinding } from '../../../../store/findings.ts';
import { capitalised, spaced } from '../../format.ts';
import { Badge } from '../../parts/badge.tsx';
import { CodeBlock, Prose } from '../../parts/text.tsx';

const KINDS = new Map([
  ['changed', 'changed values'],
  ['missing', 'missing rows'],
  ['extra', 'extra rows'],
  ['total', 'control total'],
]);
/** Their kinds speak for themselves. */
const TELLING_CHECKS = ['schema', 'access', 'rows', 'totals', 'loads', 'keys'];
/** It tells rules of one kind apart. */
const DIGEST = / [0-9a-f]{8}\b/;

/** "Precision loss in fee". */
export function findingTitle({ check, kind, cause, column }: Finding): string {
  const own = KINDS.get(kind) ?? spaced(kind).replace(DIGEST, '');
  const named = TELLING_CHECKS.includes(check) ? own : `${spaced(check)}: ${own}`;
  return capitalised(cause ? spaced(cause) : named) + (column ? ` in ${column}` : '');
}

/** The suggested option is shown by itself. */
export const messageOf = ({ message, suggestion }: Finding): string =>
  suggestion ? message.replace(adviceOn(suggestion), '') : message;

export function FindingBadge({ finding }: { finding: Finding & Partial<TrackedFinding> }): ReactNode {
  const { severity, state } = finding;
  if (severity === 'warning' && stands(state ?? 'open')) return <Badge state="warning" />;
  return state ? <Badge state={state} /> : <Badge state="open" label="Error" />;
}

function placesOf({ partitions, days, keyRanges, groups }: RowLocation): [string, string[] | undefined][] {
  const rows = (size: number): string => `(${plural(size, 'row')})`;
  const groupText = ({ key, source, target }: NonNullable<RowLocation['groups']>[number]): string => {
    const name = Object.entries(key)
      .map(([column, value]) => `${column} ${value ?? 'NULL'}`)
      .join(' / ');
    const sides = [source !== undefined && `mart ${source}`, target !== undefined && `lake ${target}`].filter(
      (side) => side,
    );
    return sides.length > 0 ? `${name} (${sides.join(', ')})`.trim() : name;
  };
  return [
    ['Partitions', partitions?.map((own) => `${own.name} ${rows(own.rows)}`)],
    ['Days', days?.map((own) => `${own.day} ${rows(own.rows)}`)],
    ['Keys', keyRanges?.map(({ from, to }) => (from === to ? from : `${from} to ${to}`))],
    ['Among them', groups?.map(groupText)],
  ];
}

/** What differs, where, and the option that would accept it. */
export function Explanation({ finding }: { finding: Finding }): ReactNode {
  const { location = {}, suggestion, column = '' } = finding;
  const name = /^\w+$/.test(column) ? column : JSON.stringify(column);
  return (
    <div className="stack tight">
      <Prose text={messageOf(finding)} />
      {placesOf(location).map(
        ([label, places]) =>
          Boolean(places?.length) && (
            <p key={label} className="muted">
              {label}: {someOf(places ?? [], 5)}
            </p>
          ),
      )}
      {suggestion && (
        <>
          <p className="muted">
            If that is intended, add this to the table’s entry. A lead must then accept the change.
          </p>
          <CodeBlock text={column ? `columns: { ${name}: { ${suggestion} } }` : suggestion} label="the option" />
        </>
      )}
    </div>
  );
}
