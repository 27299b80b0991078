import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SideName } from '../../../../catalog/rules.ts';
import { plural } from '../../../../cutover/wording.ts';
import type { AnnotatedColumn } from '../../../views/catalog.ts';
import type { TableView } from '../../../views/tables.ts';
import { Card, Grid } from '../../parts/card.tsx';
import { Empty } from '../../parts/states.tsx';
import { Prose } from '../../parts/text.tsx';
import { Visible } from '../../parts/value.tsx';
import { CoverageText, PersonalTag } from '../catalog/column.tsx';
import { FindingBadge } from '../findings/summary.tsx';

export function Schema({ columns, result: { key = [], findings, changedCells = {} } }: TableView): ReactNode {
  const changes = new Map(Object.entries(changedCells));
  return (
    <Card title="Schema" note="Both sides’ columns, as the latest cycle harvested them.">
      {columns.length === 0 ? (
        <Empty title="No columns are known">The catalog has neither side. See the table’s findings for why.</Empty>
      ) : (
        <Grid
          label="Schema"
          className="schema"
          columns={['Mart column', 'Mart type', 'Lake column', 'Lake type', 'Compared', 'Findings']}
        >
          {columns.map(({ source, target }) => {
            const { id, name } = (source ?? target) as AnnotatedColumn;
            const cells = source && changes.get(name);
            return (
              <tr key={id}>
                <Side side="source" column={source} isKey={key.includes(name)} />
                <Side
                  side="target"
                  column={target}
                  differs={source && source.type.toLowerCase() !== target?.type.toLowerCase()}
                />
                <td>{source && <CoverageText coverage={source.coverage} />}</td>
                <td className="wide">
                  {findings
                    .filter(({ check, column }) => check === 'schema' && column === name)
                    .map((finding) => (
                      <p key={finding.message}>
                        <FindingBadge finding={finding} /> <Prose text={finding.message} />
                      </p>
                    ))}
                  {cells ? <p className="alarming">{plural(cells, 'changed cell')}</p> : null}
                </td>
              </tr>
            );
          })}
        </Grid>
      )}
    </Card>
  );
}

interface SideProps {
  side: SideName;
  column?: AnnotatedColumn;
  isKey?: boolean;
  differs?: boolean;
}

function Side({ side, column, isKey, differs }: SideProps): ReactNode {
  if (!column)
    return (
      <td className={side} colSpan={2}>
        <span className="absent">no such column</span>
      </td>
    );
  const Type = differs ? 'mark' : 'span';
  return (
    <>
      <td className={`${side} strong`}>
        <Visible text={column.name} /> {isKey && <KeyRound role="img" aria-hidden={false} aria-label="key" />}{' '}
        <PersonalTag column={column} />
      </td>
      <td className={side}>
        <Type className="value">{column.type}</Type>{' '}
        {column.nullable === false && <small className="muted nowrap">not null</small>}
      </td>
    </>
  );
}
