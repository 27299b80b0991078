import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, it } from 'vitest';

const ROOT = resolve(import.meta.dirname, '../..');
/** A folder may import from itself and from folders of a lower rank. */
const RANKS = {
  catalog: 0,
  cutover: 1,
  engines: 2,
  tools: 3,
  checks: 4,
  store: 4,
  config: 4,
  activities: 5,
  workflows: 6,
  app: 7,
};
const APP_MAY_USE = ['workflows/messages.ts', 'workflows/sequence.ts'];
/** The pages run in a browser. Of the rest they take types, and code that does no I/O. */
const UI_MAY_USE = /^(app\/ui\/|cutover\/|catalog\/|app\/views\/masks\.ts$|package:(?!node:))/;
const isPage = (path) => path.startsWith('app/ui/') && path !== 'app/ui/vite.config.ts';

const sources = Object.keys(RANKS).flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => /\.(c?ts|tsx)$/.test(name))
    .map((name) => ({ file: join(folder, name), text: readFileSync(join(ROOT, folder, name), 'utf8') })),
);

function importsOf({ file, text }) {
  return [...text.matchAll(/^(?:import|export) (type )?[^;']*?from '([^']+)'|import\('([^']+)'\)/gm)].map(
    ([, typeOnly, fixed, lazy]) => {
      const path = fixed ?? lazy;
      return {
        file,
        typeOnly: Boolean(typeOnly),
        target: path.startsWith('.') ? relative(ROOT, resolve(ROOT, dirname(file), path)) : `package:${path}`,
      };
    },
  );
}

function isAllowed({ file, typeOnly, target }) {
  const [from, to] = [file, target].map((path) => path.split('/')[0]);
  if (isPage(file)) return typeOnly || UI_MAY_USE.test(target);
  if (isPage(target)) return false;
  if (target.startsWith('package:')) return RANKS[from] > RANKS.cutover || !/^package:node:(?!crypto)/.test(target);
  if (from === to) return true;
  if (from === 'workflows') return typeOnly && to !== 'app';
  return to === 'workflows' ? from === 'app' && APP_MAY_USE.includes(target) : RANKS[to] < RANKS[from];
}

it('imports point one way, and the two lowest layers do no I/O', () => {
  const imports = sources.flatMap(importsOf);
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter((found) => !isAllowed(found))).toEqual([]);
});

it.each([
  ['checks/a.ts', "import { x } from '../../store/store.ts';"],
  ['catalog/a.ts', "import {\n  readFileSync,\n} from 'node:fs';"],
  ['workflows/a.ts', "import { x } from '../../cutover/gate.ts';"],
  ['app/ui/a.tsx', "import { overview } from '../views/overview.ts';"],
  ['app/ui/a.tsx', "import { join } from 'node:path';"],
  ['app/views/a.ts', "import { x } from '../ui/format.ts';"],
  ['engines/lake/a.ts', "await import('../../checks/table.ts');"],
])('the rule refuses %s with %j', (file, text) => {
  expect(importsOf({ file, text }).map(isAllowed)).toEqual([false]);
});

it('nothing outside engines/ imports a database server’s engine, but the store’s own', () => {
  const outside = sources
    .filter(({ file }) => !file.startsWith('engines/') && file !== 'store/postgres.ts')
    .flatMap(importsOf);
  expect(outside.filter(({ target }) => /^engines\/(postgres|mysql)\/|^package:(pg|mysql2)/.test(target))).toEqual([]);
});

it.each([
  ['unwrap', ['catalog/raw.ts', 'catalog/sentence.ts', 'store/masking.ts', 'store/packing.ts']],
  [
    'REVEALING',
    [
      'activities/compare.ts',
      'activities/finding-rows.ts',
      'activities/profiles.ts',
      'app/cli/tooling.ts',
      'store/marks.ts',
      'store/masking.ts',
      'store/recording.ts',
    ],
  ],
  ['packed', ['activities/rechecks.ts', 'activities/samples.ts', 'store/packing.ts']],
])('only a few files get at raw values with %s', (name, files) => {
  const isUser = ({ text }) => new RegExp(`^(import \\{[^}]*|export (function|const) )\\b${name}\\b`, 'm').test(text);
  const users = sources.filter(isUser).map(({ file }) => file);
  expect(users.sort()).toEqual(files);
});
