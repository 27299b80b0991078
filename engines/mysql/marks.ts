import { digestOf } from '../../catalog/digest.ts';
import type { Table } from '../../catalog/table.ts';
import { mysqlDialect, quote } from './dialect.ts';
import { MysqlError } from './failures.ts';
import { SERVER } from './identity.ts';
import type { MysqlSession } from './session.ts';

/*
 * MySQL keeps no trustworthy mark of a write to one table. But every write moves InnoDB's redo log, so its position can
 * prove that nothing at all was written.
 */

/** A proxy that shards, or another product that speaks the protocol, puts its name after the number. */
const PLAIN_VERSION = /^\d+\.\d+\.\d+(-log|-commercial|-MariaDB.*|-\d[\w.+~]*(-log)?)?$/;
/** Until a transaction writes, MariaDB shows its address, and MySQL a number made from that. */
const READING_TRANSACTION = /^---TRANSACTION (\(0x\w+\)|\d{15,}), (not started|ACTIVE \d)/;
const LEAST_MADE_UP_ID = 2n ** 48n;
const ACCESS_DENIED = 1227;
/** What a filter or an expression gives can change with these, while no row is written. A server has only some of them. */
const SETTINGS = [
  'div_precision_increment',
  'sql_mode',
  'old_mode',
  'sql_auto_is_null',
  'time_zone',
  'collation_connection',
  'default_collation_for_utf8mb4',
  'character_set_collations',
  'max_allowed_packet',
];

const denied = new WeakSet<MysqlSession>();

/** InnoDB's report, if this account may see it and it covers all that the server can show. */
export async function innodbStatus(session: MysqlSession): Promise<string | undefined> {
  if (denied.has(session)) return undefined;
  try {
    const [[, , status] = []] = await session.rows('SHOW ENGINE INNODB STATUS');
    const [[version, isReadOnly] = []] = await session.rows('SELECT VERSION(), @@innodb_read_only');
    const [[, logs] = []] = await session.rows("SHOW GLOBAL STATUS LIKE 'Innodb_redo_log_enabled'");
    // A server that cannot write its own files may be reading those that another one writes.
    const logsEveryWrite = logs !== 'OFF' && isReadOnly === '0';
    return logsEveryWrite && PLAIN_VERSION.test(version ?? '') ? (status ?? undefined) : undefined;
  } catch (error) {
    if (!(error instanceof MysqlError)) throw error;
    if (error.number === ACCESS_DENIED) denied.add(session);
    return undefined;
  }
}

/** The position of the redo log. Undefined while any transaction writes. */
export function restingPoint(status: string): string | undefined {
  const lines = status.split('\n');
  // The report quotes statements, whose lines could look like its own. That can only add lines.
  const positions = lines.filter((line) => /^Log sequence number +\d+$/.test(line));
  const isWhole = lines.includes('LIST OF TRANSACTIONS FOR EACH SESSION:') && !status.includes('... truncated...');
  const isAtRest = lines.filter((line) => line.startsWith('---TRANSACTION')).every(onlyReads);
  return isWhole && isAtRest && positions.length === 1 ? positions[0] : undefined;
}

function onlyReads(line: string): boolean {
  const id = READING_TRANSACTION.exec(line)?.[1];
  return id !== undefined && (id.startsWith('(') || BigInt(id) >= LEAST_MADE_UP_ID);
}

/**
 * A commit moves the log a moment before it can be seen, and a report lists the transactions before the position.
 * So only a second report shows that all that the first one's position covers has become visible.
 */
export async function restingPointOf(session: MysqlSession): Promise<string | undefined> {
  const look = async (): Promise<string | undefined> => restingPoint((await innodbStatus(session)) ?? '');
  const first = await look();
  return first !== undefined && first === (await look()) ? first : undefined;
}

/** A mark of the whole table, if the server is still at the point where it rested before the snapshot was taken. */
export async function markOf(session: MysqlSession, table: Table, before: string): Promise<string | undefined> {
  const definition = await storedDefinition(session, table);
  if (definition === undefined || (await restingPointOf(session)) !== before) return undefined;
  // ALTER INSTANCE can switch the log off and on again.
  const switches = await session.rows("SHOW GLOBAL STATUS LIKE 'Com_alter_instance'");
  const names = SETTINGS.map((name) => mysqlDialect.literal(name));
  const settings = await session.rows(`SHOW SESSION VARIABLES WHERE Variable_name IN (${names.join(', ')})`);
  // A restored copy could reach the same position by other writes, so the server's start is part of the mark.
  return digestOf([before, switches, settings, await session.rows(SERVER), definition]);
}

/**
 * The server may change a definition without telling InnoDB. Undefined unless InnoDB stores every value,
 * and the table has one version of each row.
 */
export async function storedDefinition(session: MysqlSession, { schema, name }: Table): Promise<string | undefined> {
  const { literal } = mysqlDialect;
  const isThisTable = `table_schema = ${literal(schema)} AND table_name = ${literal(name)}`;
  const kinds = await session.rows(`SELECT engine, table_type FROM information_schema.tables WHERE ${isThisTable}`);
  if (kinds.join() !== 'InnoDB,BASE TABLE') return undefined;
  const relation = `${quote(schema)}.${quote(name)}`;
  const columns = await session.rows(`SHOW FULL COLUMNS FROM ${relation}`);
  return columns.some(([, , , , , , extra]) => /VIRTUAL/.test(extra ?? '')) ? undefined : JSON.stringify(columns);
}
