import { looseName } from '../../catalog/names.ts';
import type { Sides } from '../../catalog/rules.ts';
import type { Listing, SchemaMatch } from '../../catalog/schema-matches.ts';
import { writtenPattern } from '../../config/starter-entries.ts';
import { count, eitherOf, plural } from '../../cutover/wording.ts';
import { aligned, printable } from './terminal.ts';

interface SideReport {
  schemas: { name: string; tables: number; views: number }[];
  problem?: string;
}

interface PatternReport {
  source: string;
  /** Absent where the names cannot tell. */
  target?: string;
  tables: number;
  paired: number;
  choices: string[];
}

interface Seen {
  mart: SideReport;
  lake: SideReport;
  patterns: PatternReport[];
  /** Patterns for the schemas that the mart's URL does not name. They are comments in the config. */
  leftOut: string[];
  /** Folders of the lake that hold a folder for each schema, which is a level too deep for a table's name. */
  deeperLakes: string[];
}

export interface InitReport extends Seen {
  config: string;
  name: string;
  variables: string[];
  driverFolder?: string;
}

export function reportOn({ source, target }: Sides<Listing>, matches: SchemaMatch[]): Seen {
  const sideOf = ({ schemas, problem }: Listing): SideReport => ({
    schemas: schemas.map(({ name, tables, views }) => ({ name, tables: tables.length, views: views.length })),
    problem,
  });
  const covered = matches.filter(({ isLeftOut }) => !isLeftOut);
  const unpaired = new Set(covered.filter(({ place }) => !place?.alike).map(({ schema }) => looseName(schema.name)));
  const holdsSchemas = (tables: string[]): boolean => tables.some((name) => unpaired.has(looseName(name)));
  return {
    mart: sideOf(source),
    lake: sideOf(target),
    patterns: covered.map(({ schema, source: pattern, place, choices }) => ({
      source: writtenPattern(pattern),
      target: place && writtenPattern(place.target),
      tables: schema.tables.length,
      paired: place?.paired ?? 0,
      choices: choices.map((choice) => writtenPattern(choice.target)),
    })),
    leftOut: matches.filter(({ isLeftOut }) => isLeftOut).map((match) => writtenPattern(match.source)),
    deeperLakes: target.schemas.filter(({ name, tables }) => name && holdsSchemas(tables)).map(({ name }) => name),
  };
}

function table(rows: string[][]): string[] {
  return aligned(rows.map((row) => row.map(printable))).map((row) => `  ${row.join('  ')}`);
}

function sideLines(role: string, { schemas, problem }: SideReport): string[] {
  if (schemas.length === 0)
    return [problem ? `The ${role} could not be seen. ${printable(problem)}` : `The ${role} shows no tables.`];
  const rows = schemas.map(({ name, tables, views }) => [
    name || '(top level)',
    `${plural(tables, 'table')}${views > 0 ? `, ${plural(views, 'view')}` : ''}`,
  ]);
  const doubt = problem ? [`Its folders were not looked into. ${printable(problem)}`] : [];
  return [`The ${role}:`, ...table(rows), ...doubt];
}

function patternLines({ mart, lake, patterns, leftOut, deeperLakes }: Seen): string[] {
  if (patterns.length === 0) return ["The config compares the tables of the mart's default schema."];
  const outcome = ({ target, tables, paired, choices }: PatternReport): string => {
    if (!target) return printable(`cannot tell: choose ${eitherOf(choices) || 'a target'} in the config`);
    return lake.schemas.length > 0 ? `${count(paired)} of ${plural(tables, 'table')} pair by name` : 'a guess';
  };
  const hasViews = mart.schemas.some(({ views }) => views > 0);
  return [
    'The config compares:',
    ...table(patterns.map((one) => [one.source, `with ${one.target ?? '?'}`, outcome(one)])),
    ...(leftOut.length > 0 ? [printable(`Left out, as the URL names another schema: ${leftOut.join(', ')}.`)] : []),
    ...(hasViews ? ['A view is compared only if an entry names it.'] : []),
    ...deeperLakes.map((folder) =>
      printable(`If the lake's ${folder} holds a folder for each schema, give that folder as the lake.`),
    ),
  ];
}

export function initText(report: InitReport): string[] {
  const { config, name, variables, driverFolder, mart, lake } = report;
  const isUnseen = [mart, lake].some(({ schemas }) => schemas.length === 0);
  const steps = [
    ...(isUnseen ? [['lakeproof doctor', 'tests the connections; then run `init` again, with --force']] : []),
    ['lakeproof suggest', 'proposes pairs of tables and columns, keys and options'],
    ['lakeproof suggest --apply', 'writes the safe ones to the config'],
    ['lakeproof check', 'compares once'],
  ];
  return [
    `Wrote ${config}.`,
    ...variables.map(
      (variable) =>
        `The URL holds a password, so it is kept as ${variable} in .env beside the config. Keep that file out of version control.`,
    ),
    ...(driverFolder ? [`Put the jars of the JDBC drivers in ${driverFolder}.`] : []),
    '',
    ...sideLines('mart', mart),
    ...sideLines('lake', lake),
    '',
    ...patternLines(report),
    '',
    'Next:',
    ...table(steps),
    `\`lakeproof serve\` and then \`lakeproof start ${name}\` compare every day.`,
  ];
}
