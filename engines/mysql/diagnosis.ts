import type { Column, Table } from '../../catalog/table.ts';
import { asSample, isStoredTable } from '../diagnosis/examining.ts';
import { type Answer, no, type ServerFacts, yes } from '../diagnosis/facts.ts';
import type { Engine, Examiner, Snapshot } from '../engine.ts';
import type { Pool } from '../pool.ts';
import { allRows } from '../sql/select.ts';
import { mysqlDialect } from './dialect.ts';
import { innodbStatus, storedDefinition } from './marks.ts';
import type { MysqlSession } from './session.ts';
import { type MysqlSnapshot, relationOf } from './snapshot.ts';

export function mysqlExaminer(engine: Engine, pool: Pool<MysqlSession>): Examiner {
  return {
    client: async () => ({ driver: 'mysql2, built in' }),
    server: (signal) => pool.use(serverFacts, signal),
    pin(request) {
      // A pin reads one row, for which a view or a query may have to compute them all.
      const noRows = `SELECT * FROM ${relationOf(request)} WHERE FALSE LIMIT 0`;
      return engine.pin(asSample(isStoredTable(request.subject) ? request : { ...request, subject: noRows }));
    },
    reading: async (snapshot, { subject }) => ({
      snapshot: await hasSnapshot(snapshot, subject),
      changeMarks: await hasMarks((snapshot as MysqlSnapshot).lease.session, subject),
      sharing: no('the server cannot give a snapshot to another connection'),
    }),
    constant,
  };
}

async function serverFacts(session: MysqlSession): Promise<ServerFacts> {
  const [[version] = []] = await session.rows('SELECT VERSION()');
  const grants = await session.rows('SHOW GRANTS');
  return {
    product: session.isMariadb ? 'MariaDB' : 'MySQL',
    version: version ?? '',
    grants: grants.flatMap(([grant]) => readingGrant(grant ?? '') ?? []),
    rowSecurity: yes('the server has none'),
  };
}

/** What follows TO is left out, since it may hold the hash of a password. */
function readingGrant(statement: string): string | undefined {
  const [, verb, given = ''] = /^(GRANT|REVOKE) ((?:`[^`]*`|[^`])+?) (?:TO|FROM) /.exec(statement) ?? [];
  if (given.startsWith('`')) return `the role ${given}`;
  if (!/\b(SELECT|SHOW VIEW|ALL PRIVILEGES)\b/.test(given)) return undefined;
  return verb === 'REVOKE' ? `not ${given}` : given;
}

async function hasSnapshot(snapshot: Snapshot, subject: Table | string): Promise<Answer> {
  if (!isStoredTable(subject)) return { answer: 'unknown', detail: 'only if all that it reads is stored by InnoDB' };
  const { dialect } = snapshot;
  const [[storage] = []] = await snapshot.query({
    ...allRows('information_schema.tables'),
    columns: ['engine'],
    filters: [`table_schema = ${dialect.literal(subject.schema)}`, `table_name = ${dialect.literal(subject.name)}`],
  });
  return storage === 'InnoDB' ? yes('consistent read') : no(`the storage engine ${storage} may have none`);
}

async function hasMarks(session: MysqlSession, subject: Table | string): Promise<Answer> {
  if (!isStoredTable(subject) || (await storedDefinition(session, subject)) === undefined)
    return no('only a plain InnoDB table without virtual columns has them');
  if ((await innodbStatus(session)) === undefined)
    return no('they need the PROCESS privilege, on a plain MySQL or MariaDB');
  return yes('while nothing at all is written on the server');
}

/** CAST knows other names than CREATE TABLE does, and none for TIMESTAMP, BIT, YEAR, ENUM or SET. */
function constant(text: string, { type, nativeType }: Column): string | undefined {
  if (/^(bit|year|enum|set)\b/.test(nativeType)) return undefined;
  if (type.kind === 'integer') return `CAST(${text} AS ${type.signed ? 'SIGNED' : 'UNSIGNED'})`;
  if (type.kind === 'binary') return `X'${text.slice(2)}'`;
  return type.kind === 'text' ? mysqlDialect.literal(text) : undefined;
}
