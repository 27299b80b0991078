import { appendFileSync, lstatSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { Project } from '../support/project.ts';

const MAIN = `# Sales, since May
name: sales
connections:
  mart: { type: duckdb, path: mart.duckdb }
  lake: { type: files, path: lake }
include: team.yaml
compare:
  - { source: mart.*, target: lake.* }
`.replaceAll('\n', '\r\n');
const TEAM = 'compare:\n  - source: mart.items # ours\n';

async function estate() {
  const project = new Project();
  const items = "select i as id, 'Item ' || i as label, 'Shelf ' || i % 7 as shelf from range(30) r(i)";
  const notes = "select i as id, 'Note ' || i as body from range(30) r(i)";
  await project.duckMart(`create table items as ${items}; create table notes as ${notes}`);
  await project.parquet('items.parquet', `select id, upper(label) as title, shelf || ' ' as shelf from (${items})`);
  for (const twin of ['notes_eu', 'notes_us']) await project.parquet(`${twin}.parquet`, notes);
  project.write('lakeproof.yaml', MAIN);
  project.write('team.yaml', TEAM);
  return { project, read: (file) => readFileSync(join(project.folder, file), 'utf8') };
}

it('lists without writing, and then writes by the numbers that it showed, each to its own file', async () => {
  const { project, read } = await estate();
  renameSync(project.configFile, join(project.folder, 'real.yaml'));
  symlinkSync('real.yaml', project.configFile);
  const listed = await lakeproof(project, 'suggest --json');
  expect(listed.json.suggestions.map(({ number, kind, title }) => `${number} ${kind} ${title}`)).toEqual([
    '1 spelling Pair mart.main.items.label with title',
    '2 spelling Pair the rows of mart.main.items by id',
    '3 meaning Set ignore_case: true for mart.main.items.label',
    '4 meaning Set trim: true for mart.main.items.shelf',
    '5 question Pair mart.main.notes with lake.notes_eu',
    '6 question Pair mart.main.notes with lake.notes_us',
  ]);
  expect([listed.status, read('lakeproof.yaml'), read('team.yaml')]).toEqual([0, MAIN, TEAM]);

  const both = await lakeproof(project, 'suggest --apply 5,6');
  expect([both.status, both.stderr]).toEqual([1, 'Suggestions 5 and 6 both pair mart.main.notes. Choose one.\n']);
  expect((await lakeproof(project, 'suggest --apply 3 --json')).json.applied).toEqual([1, 2, 3]);
  expect((await lakeproof(project, 'suggest --apply 6')).stdout).toContain('Run `lakeproof suggest` again');
  expect(read('team.yaml')).toBe(
    `${TEAM}    columns:\n      label: { target: title, ignore_case: true }\n    key: [id]\n`,
  );
  expect(read('real.yaml')).toBe(`${MAIN}  - source: mart.main.notes\r\n    target: lake.notes_us\r\n`);
  expect(lstatSync(project.configFile).isSymbolicLink()).toBe(true);

  appendFileSync(join(project.folder, 'team.yaml'), '# edited\n');
  const stale = await lakeproof(project, 'suggest --apply 4');
  expect([stale.status, stale.stderr]).toEqual([1, expect.stringContaining('The config has changed')]);
});

it('keeps to --only, and refuses what it cannot take', async () => {
  const { project, read } = await estate();
  const { json } = await lakeproof(project, 'suggest --only notes --apply all --json');
  expect(json.suggestions.map(({ kind }) => kind)).toEqual(['question', 'question']);
  for (const [words, cause] of [
    ['--apply 9', 'There is no suggestion 9'],
    ['--apply some', 'It must be `all`, or numbers'],
  ]) {
    const refused = await lakeproof(project, `suggest ${words}`);
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining(cause)]);
  }
  expect([read('lakeproof.yaml'), read('team.yaml')]).toEqual([MAIN, TEAM]);
});
