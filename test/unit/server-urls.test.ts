import { describe, expect, it } from 'vitest';
import { section } from '../../config/validation.ts';
import * as mysql from '../../engines/mysql/parameters.ts';
import * as postgres from '../../engines/postgres/parameters.ts';
import { setLocally, supportedVersion } from '../../engines/postgres/version.ts';
import { CONNECTION_TYPES, settingsFor } from '../../engines/registry.ts';
import { parseUrl } from '../../engines/server-url.ts';
import { tlsSettings } from '../../engines/tls.ts';
import { takeTls } from '../../engines/trino/parameters.ts';

function create(url) {
  const kind = CONNECTION_TYPES[settingsFor(url).type];
  return kind.create(section(kind.keys).parse({ url }), '/');
}

const parse = (url) => parseUrl(url, { schemes: ['postgres', 'postgresql', 'mysql', 'mariadb', 'trino'], port: 1 });

const refusalOf = (url) => {
  try {
    return `accepted ${create(url).location}`;
  } catch (error) {
    return error.message;
  }
};

describe('a parameter of a URL', () => {
  it.each([
    'postgres://h/d?application_name=etl&connect_timeout=10&keepalives=1&keepalives_idle=30&client_encoding=utf8',
    'postgres://h/d?pgbouncer=true&connection_limit=1&gssencmode=disable&target_session_attrs=any&',
    'postgres://h/d?options=-c%20statement_timeout%3D5000%20--work-mem=64MB&sslmode=require&channel_binding=prefer',
    'postgres://h/d?options=endpoint%3Dep-cool-1',
    'jdbc:postgresql://h/d?ApplicationName=x&loginTimeout=5&prepareThreshold=0&reWriteBatchedInserts=true&tcpKeepAlive=true',
    'jdbc:mysql://h/d?useSSL=false&amp;serverTimezone=UTC&useUnicode=true&characterEncoding=utf8&autoReconnect=true',
    "jdbc:mysql://h/d?zeroDateTimeBehavior=convertToNull&cachePrepStmts=true&sessionVariables=sql_mode='A,B',wait_timeout=9",
    'mysql+pymysql://h/d?charset=utf8mb4&connect_timeout=5&init_command=SET NAMES utf8',
    'jdbc:trino://h:8080/d?source=etl&applicationNamePrefix=x&externalAuthentication=false',
  ])('that is harmless leaves the place as it is: %s', (url) => {
    expect(create(url).location).toBe(create(url.replace(/\?.*/, '')).location);
  });

  it.each([
    ['postgres://h/d?service=mart', '`service`, which Lakeproof cannot honour'],
    ['postgres://h/d?hostaddr=127.0.0.1', 'Give the address as the host'],
    ['postgres://h/d?gssencmode=require', '`gssencmode`'],
    ['postgres://h/d?sslcrl=revoked.pem', '`sslcrl`'],
    ['postgres://h/d?require_auth=scram-sha-256', '`require_auth`'],
    ['postgres://h/d?sslfactory=com.example.Pinning', '`sslfactory`'],
    ['postgres://h/d?options=-c app.tenant=7', 'sets `app.tenant` in `options`'],
    ['postgres://h/d?options=-c transaction_read_only=off', 'sets `transaction_read_only`'],
    ['postgres://h/d?options=-e', 'not of the form'],
    ['postgres://h/d?currentShema=sales', '`currentShema`, which Lakeproof does not know'],
    ['postgres://h/d?currentSchema=a&options=-csearch_path=b', 'two different default schemas'],
    ['postgres://h/d?currentSchema=a;drop table t', 'must name its schemas'],
    ['postgres://h/d?dbname=other', 'two values for `dbname`'],
    ['postgres://ada@h/d?user=bob', 'two values for `user`'],
    ['postgres://h:1/d?port=2', 'two values for `port`'],
    ['postgres://h/d?port=x', 'must look like'],
    ['postgres://h/d?sslmode=constructor', 'unknown TLS mode'],
    ['mysql://h/d?currentSchema=sales', 'does not know'],
    ['mysql://h/d?sessionVariables=wait_timeout=1,@tenant=7', '`sessionVariables`'],
    ['mysql://h/d?init_command=USE other', '`init_command`'],
    ['mysql://h/d?trustCertificateKeyStoreUrl=file:a.jks', 'Give PEM files'],
    ['mysql://h/d?socksProxyHost=cache', '`socksProxyHost`'],
    ['mysql://h/d?requireSSL=maybe', '`requireSSL` that is not one of'],
    ['trino://h/d?sessionUser=bob', '`sessionUser`'],
    ['trino://h/d?roles=hive:admin', '`roles`'],
    ['trino://h/d?SSLTrustStorePath=a.jks', 'not a PEM file'],
    ['trino://h/d?KerberosRemoteServiceName=trino', 'Sign in with'],
    ['trino://h/d/a?schema=b', 'two values for `schema`'],
  ])('that would change what is read, or how safely, is refused: %s', (url, cause) => {
    expect(refusalOf(url)).toContain(cause);
  });

  it.each([
    'postgres://h/d?password=a&Zq9x=b',
    'postgres://h/d?Zq9x',
    'postgres://u:Zq9x@h/d?service=Zq9x',
    'postgres://u:Zq9x@h/d?password=Zq9xy',
    'postgres://h/d?options=-capp.key=Zq9x',
    'postgres://h/d?channel_binding=Zq9x',
    'mysql://h/d?sessionVariables=@key=Zq9x',
    'trino://h/d?extraCredentials=key:Zq9x',
  ])('is refused without a secret: %s', (url) => {
    expect(refusalOf(url)).not.toMatch(/Zq9x|^accepted/);
  });

  it.each([
    ['postgres://h/d?options=-csearch_path%3DSales', 'sales'],
    ['postgres://h/d?options=--search-path=sales', 'sales'],
    ['jdbc:postgresql://h/d?currentSchema="Sales", public', 'Sales,public'],
    ['postgres://h/d?schema=Sales', 'Sales'],
    ['trino://h?catalog=d&schema=sales', 'sales'],
  ])('names the default schema, which is no part of the place: %s', (url, defaultSchema) => {
    expect(create(url)).toMatchObject({ defaultSchema, location: expect.stringMatching(/\/d$/) });
  });

  it.each([
    ['jdbc:postgresql://h:5/d?user=ada@h&password=p@ss', { user: 'ada@h', password: 'p@ss' }],
    ['postgres://ada:p@ss@h:5/d?application_name=a@b', { user: 'ada', password: 'p@ss' }],
    ['postgres://ada:12/a?b=c#@h:5/d', { user: 'ada', password: '12/a?b=c#' }],
    ['postgres://?host=h&port=5&dbname=d', {}],
  ])('is told from the credentials: %s', (url, account) => {
    expect(parse(url).address).toEqual({ host: 'h', port: 5, database: 'd', ...account });
  });

  it.each([
    ['postgres://h?sslrootcert=system', { mode: 'verify-full', ca: 'system' }],
    ['postgres://h?sslrootcert=system&sslmode=verify-ca', { mode: 'verify-full' }],
    ['postgres://h?sslrootcert=ca.pem&sslmode=require', { mode: 'verify-ca', ca: '/ca.pem' }],
    ['postgres://h?ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory', { mode: 'require' }],
    ['postgres://h?ssl_min_protocol_version=TLSv1.3&sslpassword=x', { min_version: 'TLSv1.3', passphrase: 'x' }],
    ['mysql://h?useSSL=true', { mode: 'prefer' }],
    ['mysql://h?useSSL=true&requireSSL=true', { mode: 'require' }],
    ['mysql://h?useSSL=true&verifyServerCertificate=true', { mode: 'verify-ca' }],
    [
      'mysql://h?sslMode=VERIFY_IDENTITY&enabledTLSProtocols=TLSv1.2,TLSv1.1',
      { mode: 'verify-full', min_version: 'TLSv1.1' },
    ],
    ['mysql://h?ssl_verify_identity=True', { mode: 'verify-full' }],
    ['mysql://h?ssl_ca=ca.pem&ssl_check_hostname=false', { mode: 'verify-ca' }],
    ['mysql://h?sslaccept=strict', { mode: 'verify-full' }],
    ['mariadb://h?useSsl=true', { mode: 'verify-full' }],
    ['mariadb://h?useSsl=true&trustServerCertificate=true', { mode: 'require' }],
    ['trino://h?SSL=true&SSLVerification=CA&SSLTrustStorePath=ca.pem', { mode: 'verify-ca', ca: '/ca.pem' }],
    ['trino://h?http_scheme=https&verify=false', { mode: 'require' }],
  ])('asks for TLS as its driver would: %s', (url, expected) => {
    const { scheme, parameters } = parse(url);
    const { fromParameters } = scheme === 'postgres' ? postgres : mysql;
    const ofDriver = scheme === 'trino' ? takeTls(parameters) : fromParameters(parameters, scheme).tls;
    expect(tlsSettings({}, parameters, ofDriver, '/')).toMatchObject(expected);
  });
});

describe("PostgreSQL's version", () => {
  it('is read as servers announce it', () => {
    const announced = ['9.4.26', '9.6beta1', '10.23', '11.5 (Debian 11.5-1)', '19devel'];
    expect(announced.map(supportedVersion)).toEqual([9.4, 9.6, 10, 11, 19]);
  });

  it.each([
    ['9.3.25', /PostgreSQL 9\.3\.25.* needs 9\.4 or later/],
    ['8.0.2', /Redshift.*`type: jdbc`.*jdbc:redshift:\/\//],
    ['', /of no version/],
  ])('%j is refused', (announced, cause) => {
    expect(() => supportedVersion(announced)).toThrow(cause);
  });

  it('decides which settings are sent', () => {
    const settings = { row_security: 'off', jit: 'off', enable_sort: 'off' };
    expect([9.4, 9.5, 11].map((version) => setLocally(version, settings).length)).toEqual([1, 2, 3]);
  });
});
