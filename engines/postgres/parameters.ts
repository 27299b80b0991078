import type { FromParameters, Server } from '../server-settings.ts';
import { SettingError } from '../settings.ts';
import { SYSTEM } from '../tls.ts';
import type { Leftovers, UrlParameters } from '../url-parameters.ts';

/* The parameters of libpq, pgjdbc, Prisma and the other clients whose URLs people paste. */

/** What a URL asks of a session, beyond where it goes. */
export interface PostgresOptions {
  /** The schemas' exact names. */
  searchPath?: string[];
  role?: string;
  /** The only kind of server that may be read. */
  kind?: 'primary' | 'standby' | 'read-write' | 'read-only';
  /** The login must prove that it reached the holder of the TLS certificate. */
  bindsChannel: boolean;
}

export type PostgresServer = Server<PostgresOptions>;

export const LEFTOVERS: Leftovers = {
  harmless: [
    // Labels.
    'application_name fallback_application_name supa',
    // Waiting, retrying and pooling.
    '*timeout *timeouts keepalives* tcp* load_balance_hosts hostRecheckSeconds pool* pgbouncer connection_limit',
    'max_connection_lifetime max_idle_connection_lifetime',
    // How a driver fetches, prepares and logs.
    'prepare* *cache* defaultRowFetchSize adaptiveFetch* binary* preferQueryMode default_query_exec_mode *BufferSize',
    'maxResultBuffer log* autosave cleanupSavepoints assumeMinServerVersion protocolVersion *_protocol_version',
    'disableColumnSanitiser escapeSyntaxCallMode stringtype unknownLength groupStartupParameters uselibpqcompat',
    // Lakeproof never writes, and pins how values print.
    'readOnly* reWriteBatchedInserts quoteReturningIdentifiers client_encoding charset encoding characterEncoding',
    'useUnicode allowEncodingChanges timezone serverTimezone datestyle',
    // They ask for no protection that is missing.
    'sslsni sslcompression sslnegotiation sslcertmode=allow gssencmode=disable gssencmode=prefer gssencmode=allow',
    'krbsrvname kerberosServerName gsslib gssdelegation jaas* replication=false useSSL=false',
  ],
  remedies: {
    'service passfile': 'Put what that file says in the URL, or in `user` and `password`',
    hostaddr: 'Give the address as the host',
    useSSL: 'Use sslmode=require or sslmode=verify-full',
    'gssencmode require_auth requirepeer sslcrl* sslcertmode sslhostnameverifier socketFactory* authenticationPlugin*':
      'Remove it, or connect with `type: jdbc`',
  },
};

/** Settings that Lakeproof pins itself, or that change neither the rows nor who may read them. */
const HARMLESS_SETTING =
  /^(\w+_timeout|\w*work_mem|temp_\w+|jit\w*|enable_\w+|\w+_cost|max_parallel_\w+|effective_\w+|plan_cache_mode|tcp_\w+|log_\w+|client_\w+|application_name|timezone|datestyle|intervalstyle|extra_float_digits|bytea_output|standard_conforming_strings|row_security|synchronous_commit|default_transaction_\w+)$/;

/** With one host there is nothing to prefer. */
const LIBPQ_KINDS = {
  any: undefined,
  'prefer-standby': undefined,
  primary: 'primary',
  standby: 'standby',
  'read-write': 'read-write',
  'read-only': 'read-only',
} as const;
const JDBC_KINDS: Record<string, PostgresOptions['kind']> = {
  any: undefined,
  preferPrimary: undefined,
  preferSecondary: undefined,
  preferSlave: undefined,
  primary: 'read-write',
  master: 'read-write',
  secondary: 'read-only',
  slave: 'read-only',
};

const SSL_FACTORIES = {
  'org.postgresql.ssl.LibPQFactory': 'usual',
  'org.postgresql.ssl.jdbc4.LibPQFactory': 'usual',
  'org.postgresql.ssl.DefaultJavaSSLFactory': 'system',
  'org.postgresql.ssl.NonValidatingFactory': 'trusting',
};

export function fromParameters(parameters: UrlParameters): FromParameters<PostgresOptions> {
  const { search_path: inOptions, role } = settingsIn(parameters.take('options') ?? '');
  const searchPath = takeSearchPath(parameters, inOptions);
  const binding = { require: true, prefer: false, disable: false };
  const factory = parameters.takeChoice('sslfactory', SSL_FACTORIES);
  const requiresTls = parameters.takeFlag('requiressl');
  return {
    options: {
      searchPath,
      role,
      kind:
        parameters.takeChoice('target_session_attrs', LIBPQ_KINDS) ??
        parameters.takeChoice('targetServerType', JDBC_KINDS),
      bindsChannel: parameters.takeChoice('channel_binding', binding) ?? false,
    },
    defaultSchema: searchPath?.join(),
    tls: {
      mode: requiresTls ? 'require' : undefined,
      ca: factory === 'system' ? SYSTEM : undefined,
      check: factory === 'trusting' ? 'require' : undefined,
    },
  };
}

/** `options` is a command line of `-c name=value` and `--name=value`, in which a backslash keeps a space. */
function settingsIn(options: string): { search_path?: string; role?: string } {
  const words = options.replace(/(^|\s)-c\s+/g, '$1-c').match(/(?:\\.|\S)+/g) ?? [];
  const settings: Record<string, string> = {};
  // Neon's way to name its server, for clients that do not send the host's name with TLS.
  for (const word of words.filter((own) => !/^(endpoint|project)=/.test(own))) {
    const [, written, value = ''] = /^-[c-]([\w.-]+)=(.*)$/s.exec(word.replace(/\\(.)/g, '$1')) ?? [];
    const name = written?.toLowerCase().replaceAll('-', '_');
    if (!name) throw new SettingError('url', 'has `options` that are not of the form -c name=value');
    if (name === 'search_path' || name === 'role') settings[name] = value;
    else if (!HARMLESS_SETTING.test(name))
      throw new SettingError(
        'url',
        `sets \`${name}\` in \`options\`, which Lakeproof cannot honour. Set it for the account, with ALTER ROLE`,
      );
  }
  return settings;
}

function takeSearchPath(parameters: UrlParameters, inOptions: string | undefined): string[] | undefined {
  // Prisma's `schema` is one exact name.
  const exact = parameters.take('schema');
  const lists = [inOptions, parameters.take('currentSchema'), parameters.take('search_path')];
  const paths = [...lists.flatMap((list) => (list ? [schemasIn(list)] : [])), ...(exact ? [[exact]] : [])];
  if (new Set(paths.map(String)).size > 1)
    throw new SettingError('url', 'names two different default schemas. Keep one');
  return paths[0];
}

const SCHEMA = /"((?:[^"\0]|"")+)"|([^\s,"'\0]+)/g;

/** As the server reads the list: a name without double quotes is in lower case. */
function schemasIn(list: string): string[] {
  if (!/^\s*x\s*(,\s*x\s*)*$/.test(list.replace(SCHEMA, 'x')))
    throw new SettingError(
      'url',
      'must name its schemas as in sales,public, with double quotes around an unusual name',
    );
  return [...list.matchAll(SCHEMA)].map(
    ([, quoted, bare = '']) =>
      quoted?.replaceAll('""', '"') ?? bare.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
  );
}
