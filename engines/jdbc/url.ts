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

const SECRET_NAME = /pass|pwd|secret|token|key(?!store(type)?$)|credential|logdata|signature/i;
const PLACE_NAME =
  /^(database(name)?|db|dbs_port|(conn)?catalog|(conn|current)?schema|httppath|(instance|server)name|port(number)?)$/i;
/** After `?`, `;`, `&` or `,`; after Db2's `:` or Teradata's `/`. Oracle's `(HOST=…)` is part of the place. */
const FIRST_PARAMETER = /[?;]|[&,:/][\w.-]+=/;
const PARAMETER = /(?<=[?;&,:/(]\s*)([\w.-]+)\s*=(?=(.*))/gs;
/** `//user:password@host`, and Oracle's `user/password@host`. */
const LOGIN = /(?<=\/\/)[^:/?;@]*:(?!\d+(?:[/?;,]|$))(.*)@|(?<=^jdbc:oracle:\w+:)[^/@]+\/("[^"]*"|.*)(?=@)/is;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

export function readUrl(url: string): JdbcUrl {
  if (!/^jdbc:[\w-]+:\S/i.test(url))
    throw new SettingError('url', 'must be a JDBC URL, such as jdbc:db2://host:50000/db');
  const login = LOGIN.exec(url);
  const address = url.replace(LOGIN, '');
  const parameters = [...address.matchAll(PARAMETER)].map(({ index, 1: name = '', 2: rest = '' }) => ({
    index,
    name,
    rest,
  }));
  const hidden = parameters.filter(({ name }) => isSecretName(name));
  const ends = [FIRST_PARAMETER.exec(address)?.index, hidden[0] && hidden[0].index - 1];
  const base = address.slice(0, Math.min(...ends.filter((end) => end !== undefined)));
  const secrets = [login?.[1] ?? login?.[2] ?? '', ...hidden.flatMap(({ rest }) => possibleValues(rest))];
  const places = parameters
    .filter(({ index, name }) => index > base.length && PLACE_NAME.test(name))
    // A password in braces may hold what looks like another parameter.
    .filter(
      ({ index }) =>
        !hidden.some((secret) => index > secret.index && index < secret.index + braced(secret.rest).length),
    )
    .map(({ name, rest }) => `;${name.toLowerCase()}=${rest.split(/[;&,]/)[0]}`);
  const [, host, port] = /(?:\/\/|@)(\[[^\]]+\]|[\w.-]+)(?::(\d+))?/.exec(base) ?? [];
  const written = secrets.filter((secret) => secret !== '');
  return {
    location: base + places.sort().join(''),
    host,
    port,
    // The longest come first, or a part would be hidden and the rest left to read.
    secrets: [...new Set([...written, ...written.map(decoded)])].sort((a, b) => b.length - a.length),
  };
}

/** SQL Server's way to quote a value. */
function braced(rest: string): string {
  return /^\s*\{(?:[^}]|\}\})*\}/.exec(rest)?.[0] ?? '';
}

/** Where the value ends depends on the driver. */
function possibleValues(rest: string): string[] {
  const quoted = braced(rest).trim();
  if (quoted) return [quoted, quoted.slice(1, -1).replaceAll('}}', '}')];
  return [';', '&', ',', ')'].map((mark) => rest.split(mark)[0] ?? '');
}

function decoded(text: string): string {
  return new URLSearchParams(`value=${text.replaceAll('&', '%26')}`).get('value') ?? text;
}
