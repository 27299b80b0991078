import type { FromParameters, Server } from '../server-settings.ts';
import { SettingError } from '../settings.ts';
import type { TlsMode } from '../tls.ts';
import type { Leftovers, UrlParameters } from '../url-parameters.ts';

/* The parameters of Connector/J, MariaDB's connector, SQLAlchemy's drivers, mysql2 and Prisma. */

export interface MysqlOptions {
  /** The URL says `allowPublicKeyRetrieval=true`. */
  retrievesKey: boolean;
  /** The URL says `useSSL=false`. TLS is still tried first, since a login may need it. */
  needsNoTls: boolean;
}

export type MysqlServer = Server<MysqlOptions>;

export const LEFTOVERS: Leftovers = {
  harmless: [
    // Labels.
    'program_name application_name connectionAttributes',
    // Waiting, retrying and pooling.
    '*timeout *timeouts tcp* *keepAlive* autoReconnect* reconnect* maxReconnects failOver* interactiveClient *pool*',
    'connection_limit queueLimit waitForConnections maxIdle* retriesAllDown',
    // How a driver fetches, prepares and logs.
    '*cache* *prepStmt* useCursorFetch defaultFetchSize compress* useCompression max_allowed_packet useLocal* log*',
    'elideSetAutoCommits alwaysSendSetIsolation maintainTimeStats profileSQL dumpQueriesOnException gatherPerfMetrics',
    'useUsageAdvisor includeInnodbStatus* includeThread* netTimeoutForStreamingResults useReadAheadInput use_pure',
    'useUnbufferedInput buffered raise_on_warnings get_warnings useConfigs debug trace permitMysqlScheme',
    // How a driver names things and converts values. Lakeproof reads the server's own text, in UTC.
    'useInformationSchema null*MeansCurrent nullNamePatternMatchesAll databaseTerm useOldAliasMetadataBehavior',
    'useMysqlMetadata remarks* charset* character* useUnicode encoding *collation binary_prefix *timezone* loc',
    'useLegacyDatetimeCode preserveInstants zeroDateTimeBehavior tinyInt1isBit transformedBitIsBoolean yearIsDateType',
    'noDatetimeStringSync *FractionalSeconds* treat* blobsAreStrings functionsNeverReturnBlobs jdbcCompliantTruncation',
    'parseTime interpolateParams dateStrings *BigNumber* decimalNumbers namedPlaceholders sql_mode autoDeserialize',
    // Lakeproof never writes, and sends no file.
    'autocommit rewriteBatchedStatements useBulkStmts* useAffectedRows allowMultiQueries multipleStatements readOnly*',
    'multiStatements createDatabaseIfNotExist *LocalInfile* transactionIsolation pinGlobalTxToPhysicalConnection',
    // They ask for no protection that is missing.
    'auth_plugin=mysql_native_password auth_plugin=caching_sha2_password allowNativePasswords',
  ],
  remedies: {
    '*KeyStore* trustStore*': 'Give PEM files as `tls: { ca, cert, key }`',
    'read_default_* option_files': 'Put what that file says in the URL, or in `user` and `password`',
    'maxRows socks* socketFactory *Interceptors *cipher* sslcrl* sslcapath serverRSAPublicKeyFile *auth*':
      'Remove it, or connect with `type: jdbc`',
  },
};

/** One that Lakeproof pins itself, or that changes neither the rows nor who may read them. */
const HARMLESS_SETTING =
  /^(?:set\s+)?(?:session\s+|@@(?:session\.)?)?(?:names\s|(?:sql_mode|time_zone|\w+_timeout|max_execution_time|\w+_isolation|character_set_\w+|collation_\w+|\w*storage_engine|foreign_key_checks|innodb_strict_mode|autocommit)\s*=)/i;

export function fromParameters(parameters: UrlParameters, scheme: string): FromParameters<MysqlOptions> {
  for (const name of ['sessionVariables', 'init_command', 'initSql'])
    requireHarmless(name, parameters.take(name) ?? '');
  const usesTls = parameters.takeFlag('useSSL');
  const ca = parameters.take('serverSslCert');
  const mode = takeTlsMode(parameters, usesTls === true && scheme === 'mariadb');
  return {
    options: { retrievesKey: parameters.takeFlag('allowPublicKeyRetrieval') ?? false, needsNoTls: usesTls === false },
    // To Connector/J, `useSSL=false` overrules the others.
    tls: usesTls === false ? {} : { mode, ca },
  };
}

function requireHarmless(name: string, assignments: string): void {
  const each = assignments.replace(/'[^']*'|"[^"]*"/g, "''").split(/[,;]/);
  // A piece without a space or an equals sign goes on with the value before it, as in sql_mode=A,B.
  if (each.every((piece) => /^\w*$/.test(piece.trim()) || HARMLESS_SETTING.test(piece.trim()))) return;
  throw new SettingError(
    'url',
    `has the parameter \`${name}\`, with a setting that Lakeproof cannot honour. Remove it, or connect with \`type: jdbc\``,
  );
}

/** `useSSL=true` alone only prefers TLS in Connector/J, while MariaDB's connector then demands and verifies it. */
function takeTlsMode(parameters: UrlParameters, isDemanded: boolean): TlsMode | undefined {
  const flags = (...names: string[]): (boolean | undefined)[] => names.map((name) => parameters.takeFlag(name));
  const [isDisabled, isRequired, trustsAny, skipsName] = flags(
    'ssl_disabled',
    'requireSSL',
    'trustServerCertificate',
    'disableSslHostnameVerification',
  );
  const checksName = flags('ssl_verify_identity', 'ssl_check_hostname', 'ssl_verify_server_cert');
  const checksIssuer = flags('verifyServerCertificate', 'ssl_verify_cert');
  const ofPrisma = parameters.takeChoice<TlsMode>('sslaccept', {
    strict: 'verify-full',
    accept_invalid_certs: 'require',
  });
  if (isDisabled) return 'disable';
  if (checksName.includes(true)) return 'verify-full';
  if (isDemanded && !trustsAny && !checksIssuer.includes(false)) return skipsName ? 'verify-ca' : 'verify-full';
  // With an authority named, the host's name is checked too unless the URL says not to.
  const hasAuthority = Boolean(parameters.take('sslrootcert', 'sslca', 'serverSslCert'));
  if (hasAuthority) return checksName.includes(false) || skipsName ? 'verify-ca' : undefined;
  if (checksIssuer.includes(true)) return 'verify-ca';
  return ofPrisma ?? (isRequired || isDemanded ? 'require' : undefined);
}
