import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { gateSettingsOf } from '../../activities/gate-settings.ts';
import { OutputFile } from '../../app/reports/output-file.ts';
import { patternText } from '../../catalog/rules.ts';
import { ConfigFile } from '../../config/file.ts';
import { ConfigFiles } from '../../config/files.ts';
import { loadConfig } from '../../config/load.ts';
import { outlineOf } from '../../config/outline.ts';
import { sharedPartOf, withLocalCredentials } from '../../config/shared.ts';
import { configChanges } from '../../cutover/config-changes.ts';
import { Project } from '../support/project.ts';

const HEAD = `name: sales
connections:
  mart: { type: duckdb, path: mart.duckdb }
  lake: { type: files, path: lake }
`;
const compare = (...sources) =>
  `compare:\n${sources.map((source) => `  - { source: "mart.${source}", target: "lake.*" }\n`).join('')}`;

function write(main, others = {}, project = new Project()) {
  project.write('lakeproof.yaml', HEAD + main);
  for (const [path, text] of Object.entries(others)) project.write(path, text);
  return project;
}
const load = (...files) => loadConfig(write(...files).configFile);
const sourcesOf = ({ entries }) => entries.map(({ source }) => patternText(source).slice('mart.'.length));

it('reads included files first, in order, and knows where each entry stands', () => {
  const project = write(`${compare('own')}include: [teams/**/*.yaml, "\${LAST:-last}.yml"]`, {
    'teams/b.yaml': `${compare('b1', 'b2')}include: ../shared/s.yaml`,
    'teams/a.yaml': compare('a'),
    'teams/deep/c.yaml': 'compare: []',
    'teams/.#a.yaml': 'what an editor leaves',
    'shared/s.yaml': compare('s'),
    'last.yml': compare('last'),
  });
  const config = loadConfig(project.configFile);
  expect(sourcesOf(config)).toEqual(['a', 's', 'b1', 'b2', 'last', 'own']);
  expect(config.origins.map(({ file, index }) => `${file.slice(project.folder.length)}#${index}`)).toEqual([
    '/teams/a.yaml#0',
    '/shared/s.yaml#0',
    '/teams/b.yaml#0',
    '/teams/b.yaml#1',
    '/last.yml#0',
    '/lakeproof.yaml#0',
  ]);
  const drafts = new Map([[join(project.folder, 'shared/s.yaml'), compare('draft')]]);
  expect(sourcesOf(loadConfig(project.configFile, drafts))).toEqual(['a', 'draft', 'b1', 'b2', 'last', 'own']);
});

it('shares expressions and reports, and lets a glob pass over its own file', () => {
  const config = load(
    'include: "*.yaml"\ncolumns: { a: { expression: { source: cents } } }\nreports: { one: mart.a }',
    {
      'team.yaml': 'expressions: { cents: "{column} * 100" }\nreports: { two: mart.b }',
    },
  );
  expect(config.layer.columns[0][1].expression.source).toBe('{column} * 100');
  expect([...config.reports.keys()]).toEqual(['two', 'one']);
});

it.each([
  ['include: t.yaml', `${compare('a', 'b')}  - { source: mart.c, kye: id }`, /t\.yaml:4: `kye` is not a known key/],
  ['include: t.yaml', `${compare('a')}  - { source: mrat.c }`, /t\.yaml:3: There is no connection `mrat`/],
  [`include: t.yaml\n${compare('a')}  - { key: id }`, compare('b', 'c'), /lakeproof\.yaml:8: `source` is missing/],
  ['include: t.yaml', `${compare('a')}  - { source: "\${NO_SUCH}" }`, /t\.yaml:3: The environment variable NO_SUCH/],
  ['include: "${NO_SUCH}"', '', /lakeproof\.yaml:5: The environment variable NO_SUCH/],
  ['include: t.yaml', 'compare: []\nreports:\n  r: mrat.a', /t\.yaml:3: There is no connection/],
  ['include: t.yaml', 'compare: { source: mart.a }', /t\.yaml:1: `compare` must be a list/],
  ['include: t.yaml', '- { source: mart.a }', /t\.yaml:1: The file must be a section of keys/],
  ['include: t.yaml', 'compare:\n\t- a', /t\.yaml:2: Indent with spaces/],
  ['include: t.yaml', 'compar: []', /t\.yaml:1: `compar` is not a known key. Did you mean `compare`/],
  ['include: t.yaml', '# nothing yet\n', /t\.yaml:1: This included file holds nothing/],
  ['include: t.yaml', 'compare: []\ncutover: { min_days: 0 }', /t\.yaml:2: `cutover` holds for the whole migration/],
  ['include: t.yaml', 'columns: { a: { trim: true } }', /t\.yaml:1: `columns` .* put it in their entries/],
  ['include: t.yaml\nexpressions: { e: a }', 'expressions: { e: b }', /lakeproof\.yaml:6: `e` .* in .*t\.yaml too/],
  ['include: t.yaml', 'include: lakeproof.yaml', /t\.yaml:1: Including .*lakeproof\.yaml here makes a circle/],
  ['include: lakeproof.yaml', '', /lakeproof\.yaml:5: .* makes a circle/],
  ['include:\n  - t.yaml\n  - "t*"', 'compare: []', /lakeproof\.yaml:7: .*t\.yaml is included twice/],
  ['include:\n  - t.yaml\n  - u.yaml', 'compare: []', /lakeproof\.yaml:7: .*u\.yaml does not exist/],
  ['include: teams/*.yaml', '', /lakeproof\.yaml:5: .*teams\/\*\.yaml matches no file/],
  ['include: lake', '', /lakeproof\.yaml:5: .*lake is a folder/],
  ['include: { a: b }', '', /lakeproof\.yaml:5: `include` must be a list/],
])('mistake %# is told with its file and line', (main, team, message) => {
  expect(() => load(main, { 't.yaml': team })).toThrow(message);
});

it('sees through links, and does not pass over a broken one', () => {
  const project = write('include: teams/*.yaml', { 'teams/a.yaml': compare('a') });
  symlinkSync('a.yaml', join(project.folder, 'teams/b.yaml'));
  expect(() => loadConfig(project.configFile)).toThrow('b.yaml is included twice');
  rmSync(join(project.folder, 'teams/a.yaml'));
  expect(() => loadConfig(project.configFile)).toThrow('b.yaml does not exist');
});

describe('to the gate', () => {
  const before = ['fin.*', 'fin.tmp_*', 'fin.ledger', 'hr.*', 'hr.people'];
  function moved(team, own) {
    const project = write(compare(...before));
    const flat = loadConfig(project.configFile);
    write(`include: t.yaml\n${compare(...own)}`, { 't.yaml': compare(...team) }, project);
    const split = loadConfig(project.configFile);
    const inCycle = withLocalCredentials(sharedPartOf(split), split, project.configFile);
    expect(outlineOf(inCycle)).toEqual(outlineOf(split));
    return { flat, split, changes: configChanges(outlineOf(flat), outlineOf(split)) };
  }

  it('moving entries is no change', () => {
    const { flat, split, changes } = moved(before.slice(0, 3), before.slice(3));
    expect(split.digest).toBe(flat.digest);
    expect(changes).toEqual([]);
    expect(moved(['hr.people', 'hr.*', 'fin.ledger'], ['fin.*', 'fin.tmp_*']).changes).toEqual([]);
  });

  it('unless a wildcard then overrides one that it did not', () => {
    const { changes } = moved(['fin.tmp_*'], ['fin.*', 'fin.ledger', 'hr.*', 'hr.people']);
    expect(changes).toMatchObject([{ setting: 'order', loosens: true }]);
  });

  it('an edit in an included file is seen, and so is its loss', () => {
    const project = write('include: teams/*.yaml', { 'teams/a.yaml': compare('a'), 'teams/b.yaml': compare('b') });
    const file = new ConfigFile(project.configFile);
    const agreed = gateSettingsOf(file).outline;
    const loosened = () => configChanges(agreed, gateSettingsOf(file).outline).filter(({ loosens }) => loosens);
    project.write('teams/a.yaml', compare('a').replace(' }', ', where: id > 5 }'));
    expect(loosened()[0].setting).toBe('compare.mart.a.where.source');
    rmSync(join(project.folder, 'teams/a.yaml'));
    expect(loosened()[0].setting).toBe('compare.mart.a.source');
    rmSync(join(project.folder, 'teams/b.yaml'));
    expect(gateSettingsOf(file).problem).toContain('matches no file');
  });
});

it('an included file is no migration, and no place for a report', () => {
  const team = 'compare:\n  - source: mart.a\n    columns:\n      connections: { trim: true }';
  const project = write('include: a-team.yaml', { 'a-team.yaml': team });
  const [file, ...others] = new ConfigFiles(project.folder).all;
  expect([file.loaded.name, others]).toEqual(['sales', []]);
  for (const name of ['a-team.yaml', 'lakeproof.yaml'])
    expect(() => new OutputFile(join(project.folder, name), file.loaded)).toThrow('is part of the config');
  project.write('broken.yaml', 'connections: {}');
  expect(() => new ConfigFiles(project.folder)).toThrow('broken.yaml:1:');
});
