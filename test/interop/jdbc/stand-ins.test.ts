import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { JdbcSession } from '../../../engines/jdbc/session.ts';
import { engineContract } from '../../contract/suite.ts';
import { edgesOf, TIMESTAMP, VALUES } from '../../contract/tables.ts';
import { createSql, insertSql, quoted, serverWriter, standardSpelling } from '../../contract/writers.ts';
import { doctorOf } from '../../support/doctor.ts';
import { services, uniqueName } from '../../support/marts.ts';
import { Project } from '../../support/project.ts';
import { h2Connection } from '../servers/h2.ts';
import { sqlRunner } from './sql-runner.ts';
import { vendorJar } from './vendor-jars.ts';

/* The vendors' profiles, on the nearest servers that can be run. What a stand-in lacks is listed beside it. */

/** Replaces the vendor's words that the stand-in does not know, on their way to the driver. */
function respelling(...replacements: [RegExp, string][]) {
  beforeAll(() => {
    const { stream } = JdbcSession.prototype;
    JdbcSession.prototype.stream = function (statement) {
      const sql = replacements.reduce((rest, [words, own]) => rest.replace(words, own), statement.sql);
      return stream.call(this, { ...statement, sql });
    };
    return () => Object.assign(JdbcSession.prototype, { stream });
  });
}

/** The contract, and that the proof finds each type of its table exact: the profile's constants are then accepted. */
function standIn(start, abilities, edges?) {
  let mart: unknown;
  const remembering = async () => {
    const writer = await start();
    mart = writer.connection;
    return writer;
  };
  engineContract(remembering, abilities, edges);

  it('proves every type', async () => {
    const config = { connections: { mart }, compare: [{ source: 'mart.edges', target: 'lake.edges' }] };
    const [{ types }] = await doctorOf(new Project(), config, ['mart']);
    expect(types.length).toBeGreaterThan(10);
    expect(types.filter(({ verdict }) => verdict !== 'exact')).toEqual([]);
  });
}

describe.skipIf(!services.h2)('on H2', () => {
  const standard = standardSpelling('VARBINARY', (hex) => `X${hex}`);
  const start = (profile, mode, spelling) => async () => {
    const connection = { ...h2Connection(services.h2, uniqueName('db'), mode), profile };
    const { run, end } = await sqlRunner(connection);
    const insert = (name, table) => insertSql(spelling, quoted(name, '"'), table);
    return {
      connection,
      create: (name, table) => run(createSql(spelling, quoted(name, '"'), table), ...insert(name, table)),
      update: (name, table) => run(`DELETE FROM "${name}"`, ...insert(name, table)),
      end,
    };
  };

  describe("SQL Server's profile", () => {
    respelling([/\bcount_big\(/g, 'count(']);
    standIn(start('sqlserver', 'MSSQLServer', standard), ['variance', 'query', 'noSnapshot']);
  });

  describe("Oracle's profile", () => {
    respelling([/\bunistr\(/g, '(U&']);
    // Empty text is NULL, and a DATE has a time of day.
    const edges = edgesOf({
      ...VALUES,
      words: [VALUES.words[0], VALUES.words[1].with(0, null)],
      day: [{ ...TIMESTAMP, digits: 0 }, VALUES.day[1].map((day) => `${day} 00:00:00`)],
    });
    const type = (own) => (own.kind === 'timestamp' && own.digits === 0 ? 'DATE' : standard.type(own));
    standIn(start('oracle', 'Oracle', { ...standard, type }), ['variance', 'query', 'noSnapshot'], edges);
  });
});

/** PostgreSQL refuses a login that has these. */
const REDSHIFT_PARAMETERS = /(?<=\0)(driver_version|os_version|client_protocol_version|_pq_\.\w+)\0[^\0]*\0/g;

/** Passes all on to PostgreSQL but those parameters of the first message. */
async function startRelay() {
  const relay = createServer((client) => {
    const server = connect(services.postgres.port, '127.0.0.1');
    for (const socket of [client, server]) socket.on('error', () => [client, server].map((one) => one.destroy()));
    client.once('data', (login) => {
      const plain = Buffer.from(login.toString('latin1').replace(REDSHIFT_PARAMETERS, ''), 'latin1');
      plain.writeInt32BE(plain.length);
      server.write(plain);
      client.pipe(server).pipe(client);
    });
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  return relay;
}

/** The driver's own statements for these two lists run only on Redshift. */
async function listPublic(session, method) {
  const listed = [];
  for (const [name] of await session.rows("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")) {
    const table = { TABLE_SCHEM: 'public', TABLE_NAME: name, TABLE_TYPE: 'TABLE' };
    const fields = method === 'getColumns' && (await session.fields(`SELECT * FROM ${name} WHERE false`));
    const toColumn = (field, at) => ({
      ...table,
      ...{ COLUMN_NAME: field.name, ORDINAL_POSITION: at, DATA_TYPE: field.code, TYPE_NAME: field.typeName },
      ...{ COLUMN_SIZE: field.precision, DECIMAL_DIGITS: field.scale },
    });
    listed.push(...(fields ? fields.map(toColumn) : [table]));
  }
  return listed;
}

describe.skipIf(!services.postgres)("Redshift's driver and profile on PostgreSQL", () => {
  beforeAll(() => {
    const { list } = JdbcSession.prototype;
    JdbcSession.prototype.list = function (method, ...values) {
      return /^get(Tables|Columns)$/.test(method) ? listPublic(this, method) : list.call(this, method, ...values);
    };
    return () => Object.assign(JdbcSession.prototype, { list });
  });
  beforeEach(({ task, skip }) => skip(task.name.includes('without ending the snapshot'), 'Redshift has no savepoints'));
  standIn(async () => {
    const [relay, driver] = [await startRelay(), await vendorJar('redshift')];
    const writer = await serverWriter('postgres', (mart) => mart);
    const { database, run } = writer.connection;
    await run(`ALTER DATABASE ${database} SET standard_conforming_strings = off;
      CREATE FUNCTION from_hex(text) RETURNS bytea RETURN decode($1, 'hex')`);
    // The driver has no SCRAM, and this account needs no password.
    const url = `jdbc:redshift://127.0.0.1:${relay.address().port}/${database}?ssl=false&user=postgres`;
    return {
      ...writer,
      connection: { type: 'jdbc', url, driver },
      end: () => writer.end().finally(() => relay.close()),
    };
  }, ['variance', 'query']);
});
