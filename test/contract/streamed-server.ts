import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { CONNECTION_TYPES } from '../../engines/registry.ts';
import { connectionType } from '../../engines/settings.ts';
import { allRows } from '../../engines/sql/select.ts';
import { StreamedEngine } from '../../engines/streamed/engine.ts';
import type { Transport } from '../../engines/streamed/transport.ts';

/** A real server, of which only the list of tables, one stream and a count are used. */
function transportOf(engine, scratch): Transport {
  return {
    family: 'streamed',
    list: (signal, named) => engine.harvest(signal, named),
    close: () => engine.close(),
    async read({ subject, limit, signal }) {
      const folder = mkdtempSync(join(scratch.path, 'reading-'));
      const snapshot = await engine.pin({ subject, signal, folder, borrowSlot: async () => undefined });
      const { columns, dialect, pin, relation } = snapshot;
      const values = columns.map((column) => ({
        value: { sql: dialect.quote(column.name), column },
        peer: column.type,
      }));
      return {
        columns,
        pin,
        identity: await snapshot.identify(),
        rows: () => snapshot.stream(values, { ...allRows(relation), limit }),
        count: async () => Number(await snapshot.query({ ...allRows(relation), columns: [dialect.count()] })),
        close: () => snapshot.release(),
      };
    },
  };
}

export function streamedType(name: string) {
  const { keys, create } = CONNECTION_TYPES[name];
  return connectionType({
    keys,
    create(settings, folder) {
      const connection = create(settings, folder);
      const open = async (scratch) =>
        new StreamedEngine(transportOf(await connection.open(scratch), scratch), 3_600_000, scratch);
      return { ...connection, open };
    },
  });
}
