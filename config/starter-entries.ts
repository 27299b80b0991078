import { stringify } from 'yaml';
import type { TablePattern } from '../catalog/rules.ts';
import type { Place, SchemaMatch } from '../catalog/schema-matches.ts';
import { count, plural } from '../cutover/wording.ts';
import { escaped } from './edit.ts';

const MOST_CHOICES = 10;

/** As the config spells it: a schema's name is quoted unless it is plain. */
export function writtenPattern({ connection, schema, name }: TablePattern): string {
  const quoted = schema !== undefined && /[."]|^\s|\s$/.test(schema) ? `"${schema.replaceAll('"', '""')}"` : schema;
  return [connection, quoted, name].filter((part) => part !== undefined).join('.');
}

/** On one line, so that it can also stand in a comment. */
function scalar(pattern: TablePattern): string {
  const written = escaped(writtenPattern(pattern));
  return /\p{Cc}/u.test(written) ? JSON.stringify(written) : stringify(written, { lineWidth: 0 }).trimEnd();
}

function choiceLine({ target, paired }: Place): string {
  return `  # target: ${scalar(target)} # ${count(paired)} by name`;
}

function linesOf({ schema, source, place, choices, isLeftOut }: SchemaMatch): string[] {
  const tables = plural(schema.tables.length, 'table');
  if (isLeftOut)
    return [
      `# ${tables}, left out because the URL names another schema.`,
      `# - source: ${scalar(source)}`,
      `#   target: ${scalar({ ...source, connection: 'lake' })}`,
    ];
  return [
    place
      ? `# ${tables}, ${count(place.paired)} with a partner of the same name.`
      : `# ${tables}. The names do not tell where in the lake they are, so choose a target.`,
    `- source: ${scalar(source)}`,
    ...(place ? [`  target: ${scalar(place.target)}`] : []),
    ...choices.slice(0, MOST_CHOICES).map(choiceLine),
  ];
}

/** The lines of `compare` in a first config. */
export function entryLines(matches: SchemaMatch[]): string[] {
  return matches.flatMap(linesOf);
}
