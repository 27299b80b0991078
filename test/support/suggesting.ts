import { setMaxListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { Edit } from '../../app/suggesting/apply.ts';
import { findSuggestions } from '../../app/suggesting/find.ts';
import { suggestionsIn } from '../../app/suggesting/listing.ts';

/** What `lakeproof suggest` does, in this process. It applies the suggestions of the given kinds. */
export async function suggest(project, kinds = []) {
  const { signal } = new AbortController();
  setMaxListeners(0, signal);
  const listing = await withResources(new Home(project.configFile), (resources) =>
    findSuggestions(project.configFile, resources, { signal }),
  );
  const suggestions = suggestionsIn(listing);
  const chosen = suggestions.filter(({ kind }) => kinds.includes(kind));
  new Edit(project.configFile, listing, chosen).make();
  return suggestions;
}

export const applySpelling = (project) => suggest(project, ['spelling']);
export const applyAll = (project) => suggest(project, ['spelling', 'meaning']);

export const configOf = (project) => parse(readFileSync(project.configFile, 'utf8'));

export const titlesOf = (suggestions, kind) => suggestions.filter((own) => own.kind === kind).map(({ title }) => title);

/** Each error of a report, as `table kind column count`. Statistics only repeat what the rows say. */
export const errorsIn = ({ tables }) =>
  tables
    .flatMap(({ source, findings }) =>
      findings
        .filter(({ severity, check }) => severity === 'error' && ['rows', 'schema', 'access'].includes(check))
        .map(({ kind, column, count }) => [source.split('.').at(-1), kind, column, count].filter(Boolean).join(' ')),
    )
    .sort();
