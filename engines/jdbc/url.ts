import { SettingError } from '../settings.ts';

/*
 * Each driver has a grammar of its own for its URL, and any parameter may be a credential. So the URL goes to the driver
 * whole, and only what is known to name a place is ever shown.
 */

export interface JdbcUrl {
  /** Without credentials. */
  location: string;
  /** The first host and its port, where the URL shows them in a usual way. */
  host?: string;
  port?: string;
  secrets: string[];
}

interface Parameter {
  index: number;
  name: string;
  /** As it is written. There are several where the driver's grammar is not known, the shortest first. */
  values: [string, ...string[]];
  /** Where the first of them ends. */
  end: number;
}

const SECRET_NAME = /pass|pwd|secret|token|key(?!store(type)?$)|credential|logdata|signature/i;
const PLACE_NAME =
  /^((database|db|instance|server|service)(_?name)?|(dbs_)?port(number)?|(conn)?catalog|(conn|current)?schema|httppath|host|pg(host|port|dbname)|sid|tns_admin|clusterid)$/i;
/** After `?`, `;`, `&` or `,`; after Db2's `:` or Teradata's `/`; or in the brackets of Oracle's `(HOST=…)`. */
const PARAMETER = /[?;&,:/(]\s*([\w.-]+)\s*=\s*/g;

/** What ends a value, by the name after `jdbc:`. */
const VALUE_ENDS = new Map([
  ['sqlserver', /;/],
  ['db2', /;/],
  ['teradata', /,/],
  ['redshift', /[;&]/],
  ...['oracle', 'snowflake', 'postgresql', 'mysql', 'mariadb'].map((name) => [name, /&/] as const),
]);
const POSSIBLE_ENDS = [/[;&,]/, /;/, /&/, /,/, /\)/];
/** SQL Server's braces, Teradata's single quotes and Oracle's double ones. A closing mark within is doubled. */
const QUOTED = /^(\{(?:[^}]|\}\})*\}|'(?:[^']|'')*'|"[^"]*")(?=\s*(?:[;&,)]|$))/;

/** `//user:`, unless that starts an IPv6 address; and Oracle's `user/`. */
const USER = /(?<=^jdbc:oracle:\w+:)[^/@]*\/|(?<=^[^@=]*\/\/)[^:/?;[=]*:/i;
/** What follows a host and its colon: a port, or the region of a Redshift cluster. */
const PORT = /^(\d+|[a-z]{2}(-[a-z]+)+-\d)([/?;,\\]|$)/;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** The driver's `properties` may name a part of the place too. */
export function readUrl(url: string, properties: Record<string, string> = {}): JdbcUrl {
  const [, driver] = /^jdbc:([\w-]+):\S/i.exec(url) ?? [];
  if (!driver) throw new SettingError('url', 'must be a JDBC URL, such as jdbc:db2://host:50000/db');
  const { address, password } = withoutLogin(url);
  const parameters = parametersOf(address, VALUE_ENDS.get(driver.toLowerCase()));
  const base = address.slice(0, parameters[0]?.index).replace(/[?;].*/s, '');
  const hidden = parameters.filter(({ name }) => isSecretName(name));
  const places = parameters
    .filter(({ name }) => PLACE_NAME.test(name))
    // A password may hold what looks like another parameter.
    .filter(({ index }) => !hidden.some((secret) => index > secret.index && index < secret.end))
    // After a mistaken separator, a credential would be part of the value.
    .map(({ name, values: [value] }) => `;${name.toLowerCase()}=${value.split(PARAMETER)[0]?.trim()}`);
  for (const [name, value] of Object.entries(properties))
    if (PLACE_NAME.test(name)) places.push(`;${name.toLowerCase()}=${value}`);
  const [, host, port] = /(?:\/\/|@(?!\w+:\/\/))(\[[^\]]+\]|[\w.-]+)(?::(\d+))?/.exec(base) ?? [];
  // A driver that knows no login before the host cuts it into a port, a path and more, and may quote any of them.
  const pieces = password.split(/[/:?@,;#]/);
  const written = [password, ...pieces, ...hidden.flatMap(({ values }) => values)].flatMap((value) => [
    value,
    unquoted(value),
  ]);
  const secrets = [...written, ...written.map(decoded)].filter((secret) => secret !== '');
  return {
    location: base + places.sort().join(''),
    host,
    port,
    // The longest come first, or a part would be hidden and the rest left to read.
    secrets: [...new Set(secrets)].sort((a, b) => b.length - a.length),
  };
}

/** A password may hold `@`, and so may a parameter. The last one before the parameters is taken to end the login. */
function withoutLogin(url: string): { address: string; password: string } {
  const user = USER.exec(url);
  if (!user) return { address: url, password: '' };
  const rest = url.slice(user.index + user[0].length);
  const firstParameter = rest.search(PARAMETER);
  const quoted = /^"[^"]*"(?=@)/.exec(rest)?.[0];
  let at = quoted?.length ?? rest.lastIndexOf('@', firstParameter < 0 ? undefined : firstParameter);
  if (at < 0 && !PORT.test(rest)) at = rest.lastIndexOf('@');
  if (at < 0) return { address: url, password: '' };
  // Oracle's address starts with the `@`.
  const address = url.slice(0, user.index) + rest.slice(user[0].endsWith('/') ? at : at + 1);
  return { address, password: rest.slice(0, at) };
}

/** Also those that seem to stand within another's value. */
function parametersOf(address: string, knownEnd: RegExp | undefined): Parameter[] {
  return [...address.matchAll(PARAMETER)].map(({ index, 0: start, 1: name = '' }) => {
    const rest = address.slice(index + start.length);
    const ends = start.startsWith('(') ? [/\)/] : knownEnd ? [knownEnd] : POSSIBLE_ENDS;
    const quoted = QUOTED.exec(rest)?.[0];
    // A driver that knows no quotes takes them for a part of the value.
    const [first = '', ...others] = [...(quoted ? [quoted] : []), ...ends.map((end) => rest.split(end)[0] ?? '')];
    const values: Parameter['values'] = [first, ...others.filter((value) => value.length > first.length)];
    return { index, name, values, end: index + start.length + first.length };
  });
}

function unquoted(value: string): string {
  const mark = value.at(-1) ?? '';
  return QUOTED.exec(value)?.[0] === value ? value.slice(1, -1).replaceAll(mark + mark, mark) : value.trim();
}

function decoded(text: string): string {
  return new URLSearchParams(`value=${text.replaceAll('&', '%26')}`).get('value') ?? text;
}
