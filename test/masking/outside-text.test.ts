import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { json, register } from '../contract/json-engine.ts';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const CARD = '4111111111111111';
const ROW = `select 1 as id, '${CARD}' as card_number`;
const HINT = 'check --reveal';

/** The messages of a check, one for each entry, and then those of a reveal. */
async function messages(project, mart, entries, secret) {
  const compare = entries.map((entry) => ({ source: 'mart.t', target: 'lake.t', key: ['id'], ...entry }));
  const report = await project.check({ connections: { mart }, compare });
  expect(report.tables.map(({ verdict }) => verdict)).toEqual(entries.map(() => 'unverified'));
  expect(JSON.stringify(report)).not.toContain(secret);
  const revealed = await project.check(undefined, { reveal: true });
  const home = readdirSync(`${project.folder}/.lakeproof`, { recursive: true, withFileTypes: true });
  const stored = home.filter((entry) => entry.isFile()).map(({ parentPath, name }) => `${parentPath}/${name}`);
  expect(stored.length).toBeGreaterThan(0);
  expect(stored.filter((file) => readFileSync(file).includes(secret))).toEqual([]);
  return [report, revealed].map(({ tables }) => tables.map(messagesOf));
}

const expression = (side, sql) => ({ columns: { card_number: { expression: { [side]: sql } } } });
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('DuckDB', () => {
  it('quotes a card number only to a reveal, and a mistake in the SQL to everyone', async () => {
    const project = new Project();
    await project.parquet('t.parquet', ROW);
    const mart = await project.duckMart(`create table t as ${ROW}`);
    const failing = ['{column}::int', '{column}::bigint * 1000000', 'error({column})', 'no_such_function({column})'];
    const entries = failing.map((sql) => expression('target', sql));
    const [masked, revealed] = await messages(project, mart, entries, CARD);
    expect(masked).toEqual(
      matching(
        `Conversion Error: a value does not fit.*${HINT}`,
        `Out of Range Error: .*overflows.*${HINT}`,
        `Invalid Input Error.*${HINT}`,
        'no_such_function does not exist',
      ),
    );
    expect(revealed).toEqual(matching(CARD, CARD, CARD, 'no_such_function'));
  });

  it('is quoted in full where nothing personal was read', async () => {
    const project = new Project();
    const row = "select 1 as id, 'teal' as colour";
    await project.parquet('t.parquet', row);
    const columns = { colour: { expression: { target: '{column}::int' } } };
    const table = await project.compare(await project.duckMart(`create table t as ${row}`), { columns });
    expect(messagesOf(table)).toContain("Could not convert string 'teal'");
  });
});

/** Each function raises the value as if it were a harmless error: an unknown column, or a missing privilege. */
const FAILURES = {
  postgres: {
    setUp: `create function f(v text) returns text language plpgsql as $$ begin raise 'no %', v using errcode = '42703'; end $$;
      create function g(v text) returns text language plpgsql as $$ begin execute 'select c' || v; return v; end $$`,
    cases: [
      ['f({column})', 'error 42703, undefined column'],
      ['g({column})', 'error 42703, undefined column'],
      ['{column}::int', 'error 22003, numeric value out of range'],
    ],
  },
  mysql: {
    setUp: `create function f(v text) returns text deterministic
      begin signal sqlstate '42S22' set mysql_errno = 1054, message_text = v; return v; end`,
    cases: [['f({column})', 'error 1054, bad field error']],
  },
};

it.for(SERVERS)('%s quotes a card number only to a reveal, whatever code its error has', async (engine, { skip }) => {
  if (!services[engine]) skip();
  const { setUp, cases } = FAILURES[engine] ?? FAILURES.mysql;
  const mart = await createMart(engine);
  await using _ = { [Symbol.asyncDispose]: mart.end };
  await mart.run(`create table t (id int primary key, card_number text); insert into t ${ROW}; ${setUp}`);
  if (engine !== 'postgres') await mart.run(`grant execute on ${mart.database}.* to ${mart.user}@localhost`);
  const project = new Project();
  await project.parquet('t.parquet', ROW);
  const entries = [...cases.map(([sql]) => expression('source', sql)), { where: { source: 'no_such_column = 1' } }];
  const [masked, revealed] = await messages(project, mart.connection, entries, CARD);
  expect(masked).toEqual(matching(...cases.map(([, says]) => `${says}.*${HINT}`), 'no_such_column'));
  expect(revealed).toEqual(matching(...cases.map(() => CARD), 'no_such_column'));
});

it('a damaged file is named, but only a reveal gives a name that may be personal', async () => {
  const project = new Project();
  const damaged = {
    plain: 'part-0003.parquet',
    file: 'ann@example.com.parquet',
    folder: 'email=ann@example.com/part-0003.parquet',
    text: 'ann@example.com.csv',
  };
  for (const [table, name] of Object.entries(damaged)) project.write(`lake/${table}/${name}`, 'id,email\n1,"cut short');
  const mart = await project.duckMart("create table t as select 1 as id, 'bob@example.com' as email");
  const entries = Object.keys(damaged).map((table) => ({ target: `lake.${table}` }));
  const [masked, revealed] = await messages(project, mart, entries, 'ann@');
  expect(masked).toEqual(
    matching(
      'plain/part-0003.parquet is damaged',
      `file/….parquet is damaged.*${HINT}`,
      `folder/email=…/part-0003.parquet is damaged.*${HINT}`,
      'Row 2 of text/.*.csv has a quote that is never closed',
    ),
  );
  expect(revealed).toEqual(matching(...Object.entries(damaged).map((path) => path.join('/'))));
});

describe("an extension's unforeseen error", () => {
  register({ json });

  it('is quoted only to a reveal, even if it ends the harvest', async () => {
    const project = new Project();
    await project.parquet('t.parquet', ROW);
    // The JSON parser quotes the text that it stumbles on.
    project.write('mart/t.json', 'ann@example.com');
    const [masked, revealed] = await messages(project, { type: 'json', path: 'mart' }, [{}], 'ann@');
    expect([...masked, ...revealed]).toEqual(matching(`failed with SyntaxError.*${HINT}`, 'ann@example.com'));
  });
});
