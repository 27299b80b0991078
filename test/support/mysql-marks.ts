import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { restingPoint } from '../../engines/mysql/marks.ts';
import { MysqlSession } from '../../engines/mysql/session.ts';
import { connectAsAdmin, services, uniqueName } from './marts.ts';
import { Project } from './project.ts';

const REUSING = { reuseFromBytes: 0 };
const TABLE = "(id int primary key, v int, label enum('a', 'b'), parent int";
const ROWS = "values (1, 1, 'a', 1), (2, 2, 'a', 2)";

/** Tries to fool the marks, on a server of its own: any other test's write would change them. */
export function triesChangeMarks(start, { query = '', canStopLog = false } = {}) {
  const own = {};
  const connect = (database) => connectAsAdmin('mysql', database, own.server.port);

  beforeAll(async () => {
    own.server = await start(mkdtempSync(join(services.folder, 'marks-')));
    own.admin = await connect();
    await own.admin.run(`create user watcher@localhost; grant select, process on *.* to watcher@localhost;
      create user reader@localhost; grant select on *.* to reader@localhost`);
  });
  afterAll(async () => {
    await own.admin.end();
    await own.server.stop();
  });

  async function martOf(ending = ')', before = '', user = 'watcher', entry = {}) {
    const database = uniqueName('db');
    await own.admin.run(`create database ${database}; use ${database}; ${before}
      create table t ${TABLE}${ending}; insert into t (id, v, label, parent) ${ROWS}`);
    // MySQL moves its log when the catalog asks for the size of a table that is not open, such as a renamed one.
    onTestFinished(() => own.admin.run(`drop database ${database}`));
    const project = new Project();
    await project.parquet('t.parquet', `from (${ROWS}) r(id, v, label, parent)`);
    const url = `mysql://${user}@127.0.0.1:${own.server.port}/${database}${query}`;
    const cycle = () => project.compare({ type: 'mysql', url }, { checks: ['rows'], ...entry }, REUSING);
    const reused = async () => (await cycle()).reading.rowsReused.source;
    // InnoDB tidies up for a moment after a write.
    const settle = () => expect.poll(reused, { timeout: 30_000, interval: 200 }).toBe(2);
    return { database, cycle, reused, settle };
  }

  const PARTITIONED = ') partition by hash (id) partitions 2';
  const CHANGES = {
    'an update outside the binary log': { change: 'set sql_log_bin = 0; update t set v = 9 where id = 1' },
    'a cascade': {
      before: 'create table p (id int primary key); insert into p values (1), (2);',
      ending: ', foreign key (parent) references p (id) on delete set null)',
      change: 'delete from p where id = 1',
    },
    'a swap of tables': {
      before: `create table u ${TABLE}); insert into u values (1, 9, 'a', 1), (2, 2, 'a', 2);`,
      change: 'rename table t to old, u to t',
    },
    'an exchanged partition': {
      before: `create table u ${TABLE}); insert into u values (1, 9, 'a', 1);`,
      ending: PARTITIONED,
      change: 'alter table t exchange partition p1 with table u',
    },
    'columns that swap their names': { change: 'alter table t change v label int, change label v enum("a", "b")' },
  };

  it.each(Object.entries(CHANGES))('reuses a resting server until %s', async (_, { before, ending, change }) => {
    const { cycle, settle } = await martOf(ending, before);
    await settle();
    await own.admin.run(change);
    expect((await cycle()).verdict).toBe('different');
  });

  it('sees a setting change what an expression gives', async () => {
    const columns = { v: { expression: { source: 'case when v / 3 = 0.3333 then 1 else 2 end' } } };
    const { cycle, settle } = await martOf(')', '', 'watcher', { columns });
    await settle();
    await own.admin.run('set global div_precision_increment = 12');
    onTestFinished(() => own.admin.run('set global div_precision_increment = default'));
    expect((await cycle()).verdict).toBe('different');
  });

  it.each([
    ['an open transaction', 'begin; update t set v = 9', 'commit'],
    ['a prepared one', "xa start 'x'; update t set v = 9; xa end 'x'; xa prepare 'x'", "xa commit 'x'"],
  ])('reuses nothing during %s, and sees it commit', async (_, begin, commit) => {
    const { database, cycle, reused, settle } = await martOf();
    await settle();
    const writer = await connect(database);
    await writer.run(begin);
    const [{ Status: status }] = await own.admin.run('show engine innodb status');
    expect([restingPoint(status), await reused(), await reused()]).toEqual([undefined, 0, 0]);
    await writer.run(commit).finally(writer.end);
    expect((await cycle()).verdict).toBe('different');
  });

  it.each([
    ['before', /^SELECT \* FROM .* LIMIT 0$/, 'different'],
    ['after', /UTC_TIMESTAMP/, 'equal'],
  ])('sees a write just %s the snapshot is taken', async (_, statement, verdict) => {
    const { cycle, settle } = await martOf();
    await settle();
    const { run } = MysqlSession.prototype;
    const spy = vi.spyOn(MysqlSession.prototype, 'run').mockImplementation(async function (sql, ...rest) {
      if (statement.test(sql)) await own.admin.run('update t set v = 9');
      return run.call(this, sql, ...rest);
    });
    expect((await cycle()).verdict).toBe(verdict);
    spy.mockRestore();
    expect((await cycle()).verdict).toBe('different');
  });

  it.runIf(canStopLog)('sees a write that the redo log does not hold', async () => {
    const { cycle, reused, settle } = await martOf();
    const unlogged = (sql) => `alter instance disable innodb redo_log; ${sql}; alter instance enable innodb redo_log`;
    await settle();
    await own.admin.run(unlogged('update t set v = 9'));
    expect((await cycle()).verdict).toBe('different');
    await own.admin.run('update t set v = id; alter instance disable innodb redo_log');
    const whileOff = [await reused(), await reused(), await reused()];
    await own.admin.run('alter instance enable innodb redo_log');
    expect(whileOff).toEqual([0, 0, 0]);
  });

  it('takes no quoted statement for the report', async () => {
    await (await martOf()).settle();
    const [{ Status: status }] = await own.admin.run('show engine innodb status');
    expect(restingPoint(status)).toBeDefined();
    for (const line of ['---TRANSACTION 5, ACTIVE 0 sec', 'Log sequence number 5', '... truncated...'])
      expect(restingPoint(`${line}\n${status}`)).toBeUndefined();
  });

  it.each([
    ['a table that is not InnoDB', ') engine = MyISAM'],
    ['a virtual column', ', twice int as (v * 2) virtual)'],
    ['an account without PROCESS', ')', 'reader'],
  ])('reuses nothing with %s', async (_, ending, user) => {
    const { reused } = await martOf(ending, '', user);
    await (await martOf()).settle();
    expect([await reused(), await reused()]).toEqual([0, 0]);
  });
}
