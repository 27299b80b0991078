import { SettingError } from './settings.ts';
import { UrlParameters } from './url-parameters.ts';

export interface ServerAddress {
  /** A host name, an address, or the path of a socket. */
  host: string;
  port: number;
  user?: string;
  password?: string;
  database?: string;
}

export interface ParsedUrl {
  scheme: string;
  address: ServerAddress;
  parameters: UrlParameters;
  writtenPassword?: string;
}

const SCHEME = /^(?:jdbc:)?(?<scheme>[a-z]+)(?:\+\w+)?:\/\//.source;
const PLACE = /(?<host>\[[^\]]+\]|[^:/?@]*)(?::(?<port>\d{1,5}))?(?:\/(?<database>[^?]*))?/.source;

/** Not `new URL`, which misreads the `#`, `/`, `?` and `@` that people leave unescaped in passwords. */
const FORMS = [
  // The @ is in the value of a parameter, as in Azure's `user=ada@server`.
  `${SCHEME}(?:(?<user>[^:/?]*)(?::(?<password>[^?]*))?@)?${PLACE}\\?(?<query>(?:[^@]*&)?(?:user(?:name)?|password|\\w*name)=[^&@]*@.*)$`,
  `${SCHEME}(?:(?<user>[^:/?]*)(?::(?<password>.*))?@)?${PLACE}(?:\\?(?<query>.*))?$`,
].map((form) => new RegExp(form, 'is'));

function decode(part: string | undefined): string | undefined {
  try {
    return part ? decodeURIComponent(part) : undefined;
  } catch {
    return part;
  }
}

export function parseUrl(url: string, { schemes, port: defaultPort }: { schemes: string[]; port: number }): ParsedUrl {
  const parts: Partial<Record<string, string>> = FORMS.map((form) => form.exec(url.trim())).find(Boolean)?.groups ?? {};
  const scheme = parts.scheme?.toLowerCase() ?? '';
  const parameters = new UrlParameters(parts.query);
  const port = parameters.takeBeside(parts.port, 'port') ?? String(defaultPort);
  if (!schemes.includes(scheme) || !/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new SettingError('url', `must look like ${schemes[0]}://user:password@host:${defaultPort}/database`);
  }
  const socket = parameters.take('host', 'socket', 'socketPath', 'unix_socket', 'localSocket');
  return {
    scheme,
    address: {
      host: socket ?? decode(parts.host?.replace(/^\[|\]$/g, '')) ?? 'localhost',
      port: Number(port),
      user: parameters.takeBeside(decode(parts.user), 'user', 'username'),
      password: parameters.takeBeside(decode(parts.password), 'password', 'passwd'),
      database: parameters.takeBeside(decode(parts.database), 'dbname', 'database', 'db'),
    },
    parameters,
    writtenPassword: parts.password,
  };
}
