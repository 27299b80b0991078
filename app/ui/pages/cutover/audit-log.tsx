import { type ReactNode, useState } from 'react';
import { useApi } from '../../api.ts';
import { momentText } from '../../format.ts';
import { Card, Grid } from '../../parts/card.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';

const ENTRIES = 15;

export function AuditLog({ url }: { url: '/audit' | '/migrations/:name/audit' }): ReactNode {
  const [pages, setPages] = useState<number[]>([]);
  const log = useApi(url, { limit: ENTRIES, before: pages.at(-1) });
  const oldest = log.data?.at(-1)?.number ?? 1;
  return (
    <Card
      title="Audit log"
      anchor="audit"
      note="Each entry’s hash covers the one before it, so none can change unnoticed."
    >
      <Loaded query={log}>
        {(entries) =>
          entries.length === 0 ? (
            <Empty title="No entries yet">Each change adds one.</Empty>
          ) : (
            <Grid label="Audit log" className="stacking" columns={['>No.', 'When', 'Who', 'What', 'Hash']}>
              {entries.map(({ number, at, person, summary, hash }) => (
                <tr key={number}>
                  <td className="number muted">{number}</td>
                  <td className="muted nowrap">{momentText(at)}</td>
                  <td className={person ? 'strong nowrap' : 'muted'}>{person ?? 'Lakeproof'}</td>
                  <td className="wide">{summary}</td>
                  <td className="value muted nowrap optional" title={hash}>
                    {hash.slice(0, 8)}
                  </td>
                </tr>
              ))}
            </Grid>
          )
        }
      </Loaded>
      {(pages.length > 0 || oldest > 1) && (
        <footer>
          <span className="grow" />
          <button
            type="button"
            className="button"
            disabled={pages.length === 0}
            onClick={() => setPages(pages.slice(0, -1))}
          >
            Newer
          </button>
          <button type="button" className="button" disabled={oldest === 1} onClick={() => setPages([...pages, oldest])}>
            Older
          </button>
        </footer>
      )}
    </Card>
  );
}
