import { join } from 'node:path';
import { Connections } from '../../activities/connections.ts';
import { diagnose } from '../../activities/doctor.ts';
import { loadConfig } from '../../config/load.ts';
import { Scratch } from '../../engines/scratch.ts';

/** What `lakeproof doctor` does, in this process. */
export function doctorOf(project, written, names?) {
  const config = loadConfig(project.configure(written).configFile);
  const connections = new Connections(new Scratch(join(project.folder, 'scratch')));
  const { signal } = new AbortController();
  return diagnose(config, names ?? [...config.connections.keys()], connections, { signal }).finally(() =>
    connections.close(),
  );
}

/** The names of the types, by their verdict. */
export function verdictsOf({ types }) {
  const byVerdict = {};
  for (const { verdict, type } of types) byVerdict[verdict] = [...(byVerdict[verdict] ?? []), type];
  return byVerdict;
}

/** The answers for one table, by ability. */
export function answersOf({ abilities }, table) {
  const ofTable = (answers) => answers.filter(({ tables }) => tables.includes(table)).map(({ answer }) => answer);
  return Object.fromEntries(Object.entries(abilities).map(([ability, answers]) => [ability, ofTable(answers)]));
}
