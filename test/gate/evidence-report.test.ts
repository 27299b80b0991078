import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { estate, WILDCARD } from '../support/estate.ts';

const KEYED = { ...WILDCARD, key: ['id'] };
const textOf = (page) =>
  page
    .replace(/<\/?(code|time)>/g, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/ +/g, ' ');
const sectionOf = (page, title) => textOf(page.split(`<h2>${title}</h2>`)[1].split('<h2>')[0]);

it('names each place that the cycles read, and not one that only the config knows', async () => {
  const own = await estate(['t']);
  const { folder } = own.project;
  await own.cycle(0);
  await own.cycle(1);
  cpSync(own.project.lake, join(folder, 'moved'), { recursive: true });
  own.configure({ connections: { lake: { type: 'files', path: 'moved' } } });
  await own.cycle(2);
  own.configure({ connections: { lake: { type: 'files', path: 'unread' } } });
  expect((await own.evidence()).connections).toEqual([
    { connection: 'lake', location: `files:${folder}/lake`, cycles: [1, 2] },
    { connection: 'mart', location: `duckdb:${folder}/mart.duckdb`, cycles: [1, 2, 3] },
    { connection: 'lake', location: `files:${folder}/moved`, cycles: [3] },
  ]);
  expect(sectionOf(await own.report(), 'What was read')).toContain(
    `lake files:${folder}/lake 2 1, 2025-01-01 2, 2025-01-02`,
  );
});

it('adds up, numbers its waivers, dates its incidents, and lists no rename as a filter', async () => {
  const entries = [
    { source: 'mart.renamed', columns: { amount: { target: 'total' } } },
    { source: 'mart.ignoring', columns: { amount: { ignore: 'see: target: none' } } },
  ];
  const own = await estate(['renamed', 'ignoring', 'waived', 'mishap'], { compare: [KEYED, ...entries] });
  await own.load(
    'renamed',
    'select id, amount as total from (values (1, 10.00), (2, 20.00), (3, 30.00)) x(id, amount)',
  );
  await own.damage('waived', 10, 20, 31);
  await own.cycle(0);
  const [finding] = await own.findings();
  await own.waive();
  await own.load(
    'mishap',
    'from (values (1, 10.00), (2, 20.00), (3, 30.00)) x(id, amount), range(2) r(i) select id, amount',
  );
  await own.cycle(1);
  await own.load('mishap');
  await own.cycle(2);
  await own.must('lead', '/incidents', { tables: '*.mishap', reason: 'A retry' });

  const page = await own.report();
  expect(textOf(page)).toContain(
    'Tables: 3 equal (of which 1 compared with filters or options), 1 different (of which 1 clean only under a waiver). That is 4 tables in all.',
  );
  expect(sectionOf(page, 'Waivers')).toContain(`Waiver 1, of finding ${finding.id}`);
  expect(sectionOf(page, 'Errors that stand')).toContain(`${finding.id} mart.main.waived waived, by waiver 1`);
  expect(sectionOf(page, 'Incidents')).toMatch(/mishap 2025-01-02 \(cycle 2\) duplicate load: .*3.*A retry/);
  expect(sectionOf(page, 'Filters and tolerances')).toContain('ignore: see: target: none');
  expect(sectionOf(page, 'Filters and tolerances')).not.toContain('renamed');
  expect(sectionOf(page, 'Columns with another name in the lake')).toContain('mart.main.renamed amount → total');
  expect((await own.evidence()).tables.find(({ id }) => id.endsWith('renamed')).result.applied).toEqual([
    'amount: target: total',
  ]);
});

it('gives no advice and no backtick of its own, and keeps the users’ text', async () => {
  const reason = 'Known. Set `x` later.';
  const own = await estate(['lacking', 'lost', 'keyless', 'gone']);
  await own.create('padded', `select 1 as id, 'a ' as "odd\`name"`);
  await own.load('padded', `select 1 as id, 'a' as "odd\`name"`);
  await own.load('lacking', 'select 1 as id, 10.00 as amuont');
  own.unload('lost');
  await own.cycle(0);
  await own.drop('gone');
  own.configure({ compare: [WILDCARD, { source: 'mart.keyless', latest_by: ['id'] }] });
  await own.cycle(1);
  await own.excuse('lost', { reason });

  const { findings, checklist } = await own.evidence();
  const messages = [...findings.map(({ message }) => message), ...checklist.flatMap(({ blockers }) => blockers)].join();
  const text = textOf(await own.report());
  for (const advice of ['If that is intended, set', 'Load it', 'Did you mean', 'exclude` it', 'Set `key`', '(see ']) {
    expect(messages).toContain(advice);
    expect(text).not.toContain(advice.replaceAll('`', ''));
  }
  for (const fact of ['1 of 1 odd`name values', 'The lake has no column amount.', 'has vanished', reason])
    expect(text).toContain(fact);
  expect(text.replaceAll(reason, '').replaceAll('odd`name', '')).not.toContain('`');
});
