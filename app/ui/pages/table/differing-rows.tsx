import { Eye, EyeOff, Minus, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { groupBy } from '../../../../catalog/names.ts';
import type { Difference } from '../../../../cutover/results.ts';
import { plural } from '../../../../cutover/wording.ts';
import { isMask } from '../../../views/masks.ts';
import type { TableView } from '../../../views/tables.ts';
import { spaced } from '../../format.ts';
import { Action } from '../../parts/action.tsx';
import { Card, Grid } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { Value, Visible } from '../../parts/value.tsx';

interface Props {
  view: TableView;
  only?(difference: Difference): boolean;
}

const ROWS_AT_FIRST = 20;

export function DifferingRows({ view: { id, cycle, result }, only = () => true }: Props): ReactNode {
  // Unmasked values live only here, and go with the page.
  const [revealed, setRevealed] = useState<{ cycle: number; examples: Difference[] }>();
  const [most, setMost] = useState(ROWS_AT_FIRST);
  const live = revealed?.cycle === cycle ? revealed.examples : undefined;
  const { missing = 0, extra = 0, changed = 0 } = result.rows ?? {};
  if (missing + extra + changed === 0 && !result.examples?.length) return null;

  const examples = (live ?? result.examples ?? []).filter(only);
  const rows = [...groupBy(examples, ({ kind, key }) => JSON.stringify([kind, key]))];
  const hasMasks = examples.some((own) =>
    [own.source, own.target, ...Object.values(own.key)].some((text) => text && isMask(text)),
  );
  const hide = (
    <button type="button" className="button" onClick={() => setRevealed(undefined)}>
      <EyeOff /> Mask again
    </button>
  );
  const reveal = hasMasks && (
    <Action
      label="Reveal"
      icon={Eye}
      needs="lead"
      title="Reveal the masked values?"
      reason="Why do you need to see them?"
      run={async ({ reason }, commands) => setRevealed({ cycle, ...(await commands.reveal({ table: id, reason })) })}
      done="Revealed, and noted in the audit log."
    >
      <p>The table is compared again now, which takes as long as in a cycle. The values are not stored.</p>
    </Action>
  );
  const note = live
    ? 'Read just now, and unmasked.'
    : `${plural(rows.length, 'example')} of the table’s ${plural(missing + extra + changed, 'differing row')}.`;
  return (
    <Card title="Differing rows" note={note} actions={live ? hide : reveal}>
      {rows.length === 0 ? (
        <Empty title={live ? 'No such rows differ now' : 'No examples are kept'}>
          `lakeproof check --differences FILE` writes every differing row.
        </Empty>
      ) : (
        <Grid
          label="Differing rows"
          className="diff rows"
          columns={[result.key?.length ? 'Key' : 'Row', 'Column', 'Mart', 'Lake', 'Cause']}
        >
          {rows.slice(0, most).map(([key, cells]) => (
            <Row key={key} cells={cells} />
          ))}
        </Grid>
      )}
      {rows.length > most && (
        <footer>
          <button type="button" className="button" onClick={() => setMost(rows.length)}>
            Show all {plural(rows.length, 'example')}
          </button>
        </footer>
      )}
    </Card>
  );
}

function Row({ cells }: { cells: Difference[] }): ReactNode {
  return [...cells.entries()].map(([at, cell]) => (
    <tr key={at}>
      {at === 0 && (
        <th scope="row" rowSpan={cells.length}>
          {Object.entries(cell.key).map(([column, value]) => (
            <div key={column}>
              <span className="muted">{column}</span> <Value text={value} />
            </div>
          ))}
        </th>
      )}
      <td>{cell.column === undefined ? <span className="muted">whole row</span> : <Visible text={cell.column} />}</td>
      <Sides cell={cell} />
      <td className="muted">{cell.cause && spaced(cell.cause)}</td>
    </tr>
  ));
}

function Sides({ cell: { kind, source, target } }: { cell: Difference }): ReactNode {
  if (kind === 'changed')
    return (
      <>
        <td className="mart">
          <Value text={source} against={target} />
        </td>
        <td className="lake">
          <Value text={target} against={source} />
        </td>
      </>
    );
  const Icon = kind === 'missing' ? Minus : Plus;
  const mart = kind === 'missing' ? 'Present' : 'Not there';
  const lake = kind === 'missing' ? 'Missing' : 'Extra';
  return (
    <>
      <td className="muted">{mart}</td>
      <td className="lake strong">
        <Icon /> {lake}
      </td>
    </>
  );
}
