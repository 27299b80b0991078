import { onTestFinished } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { Project } from './project.ts';

export const load = (mart) =>
  loadConfig(new Project().configure({ connections: { mart } }).configFile).connections.get('mart');

/** A snapshot of a query, through the engine alone. */
export async function pin(settings, subject, signal = new AbortController().signal) {
  const engine = await load({ type: 'trino', ...settings }).open();
  onTestFinished(() => engine.close());
  return engine.pin({ subject, signal });
}

export async function whoAmI(settings) {
  const snapshot = await pin(settings, 'SELECT current_user AS name');
  return (await snapshot.query({ columns: ['name'], relation: snapshot.relation, filters: [] }))[0][0];
}
