import { describe, expect, it } from 'vitest';
import { withoutSecrets } from '../../../engines/errors.ts';
import { readUrl } from '../../../engines/jdbc/url.ts';

/** Every piece of each has a `Z`, which no location here has. */
const PLAIN = ['Zpw1Z', 'Za@Zb', 'Za:Zb/Zc', 'Za?Zb#Zc', 'Za=Zb', 'Za)Zb(Zc', 'Zé東Z'];
const AWKWARD = [...PLAIN, 'Za;database=Zb', 'Za,DATABASE=Zb', 'Za&db=Zb', "Za'Zb}Zc", 'Za@Zb;x=Zc@Zd', 'Za Zb'];
const without = (marks: RegExp) => AWKWARD.filter((password) => !marks.test(password));

const braced = (text) => `{${text.replaceAll('}', '}}')}}`;
const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
const encoded = encodeURIComponent;

const DESCRIPTOR = '(ADDRESS=(PROTOCOL=tcps)(HOST=edw)(PORT=2484))';
const SERVICE = '(CONNECT_DATA=(SERVICE_NAME=dw))';
const DESCRIBED = 'jdbc:oracle:thin:@;host=edw;port=2484;service_name=dw';

/** A URL around a password, its location, and the passwords that the driver takes there. */
const PLACES: [(password: string) => string, string, string[]][] = [
  [(p) => `jdbc:oracle:thin:scott/${p}@//edw:1521/dw`, 'jdbc:oracle:thin:@//edw:1521/dw', without(/@.*=/)],
  [(p) => `jdbc:oracle:thin:scott/"${p}"@edw:1521:DW`, 'jdbc:oracle:thin:@edw:1521:DW', AWKWARD],
  [(p) => `jdbc:oracle:oci:proxy[scott]/${p}@dw_high`, 'jdbc:oracle:oci:@dw_high', PLAIN],
  [(p) => `jdbc:oracle:thin:scott/${p}@(DESCRIPTION=${DESCRIPTOR}${SERVICE})`, DESCRIBED, PLAIN],
  [
    (p) => `jdbc:oracle:thin:@(DESCRIPTION=${DESCRIPTOR}(SECURITY=(WALLET_PASSWORD="${p}"))${SERVICE})`,
    DESCRIBED,
    AWKWARD,
  ],
  [
    (p) => `jdbc:oracle:thin:@tcps://edw:2484/dw?oracle.net.wallet_password=${p}&ssl_server_dn_match=yes`,
    'jdbc:oracle:thin:@tcps://edw:2484/dw',
    without(/&/),
  ],
  [(p) => `jdbc:oracle:thin:/@dw?password=${p}&TNS_ADMIN=/etc/tns`, 'jdbc:oracle:thin:@dw;tns_admin=/etc/tns', PLAIN],
  ...['password', 'accessToken', 'trustStorePassword', 'keyStoreSecret', 'AADSecurePrincipalSecret'].map((name) => [
    (p) => `jdbc:sqlserver://edw:1433;user=me@corp;${name}=${p};databaseName=dw`,
    'jdbc:sqlserver://edw:1433;databasename=dw',
    without(/;/),
  ]),
  [
    (p) => `jdbc:sqlserver://edw\\sales; password = ${braced(p)} ;database=dw`,
    'jdbc:sqlserver://edw\\sales;database=dw',
    AWKWARD,
  ],
  [(p) => `jdbc:sqlserver://[::1]:1433;password=${braced(p)}`, 'jdbc:sqlserver://[::1]:1433', AWKWARD],
  [(p) => `jdbc:sqlserver://;serverName=edw;password=${p}`, 'jdbc:sqlserver://;servername=edw', without(/;/)],
  ...['PASSWORD', 'NEW_PASSWORD', 'LOGDATA', 'SSLTRUSTSTORE_PASSWORD', 'OIDC_TOKEN'].map((name) => [
    (p) => `jdbc:teradata://edw/${name}=${quoted(p)},DATABASE=dw,DBS_PORT=1025`,
    'jdbc:teradata://edw;database=dw;dbs_port=1025',
    AWKWARD,
  ]),
  [(p) => `jdbc:teradata://edw/DATABASE=dw,USER=me,PASSWORD=${p}`, 'jdbc:teradata://edw;database=dw', without(/,/)],
  ...['PWD', 'password', 'SecretAccessKey', 'SessionToken', 'Client_Secret', 'webIdentityToken'].flatMap((name) => [
    [(p) => `jdbc:redshift://edw:5439/dw;UID=me;${name}=${p}`, 'jdbc:redshift://edw:5439/dw', without(/[;&]/)],
    [
      (p) => `jdbc:redshift:iam://edw:us-east-1/dw?user=me@corp&${name}=${encoded(p)}`,
      'jdbc:redshift:iam://edw:us-east-1/dw',
      AWKWARD,
    ],
  ]),
  ...['password', 'passcode', 'token', 'private_key_base64', 'private_key_pwd', 'proxyPassword'].map((name) => [
    (p) => `jdbc:snowflake://org-edw.snowflakecomputing.com/?user=me@corp&${name}=${encoded(p)}&db=dw&schema=gold`,
    'jdbc:snowflake://org-edw.snowflakecomputing.com/;db=dw;schema=gold',
    AWKWARD,
  ]),
  [
    (p) => `jdbc:db2://edw:50000/dw:user=me;password=${p};currentSchema=gold;`,
    'jdbc:db2://edw:50000/dw;currentschema=gold',
    without(/;/),
  ],
  [(p) => `jdbc:db2:dw:password=${p};`, 'jdbc:db2:dw', without(/;/)],
  [(p) => `jdbc:netezza://edw:5480/dw;user=me;password=${p}`, 'jdbc:netezza://edw:5480/dw', PLAIN],
  [(p) => `jdbc:mysql://me:${p}@edw:3306/dw?useSSL=true`, 'jdbc:mysql://edw:3306/dw', without(/@.*=/)],
  [(p) => `jdbc:postgresql://me@corp:${p}@edw/dw?ApplicationName=a@b`, 'jdbc:postgresql://edw/dw', PLAIN],
  // No driver takes these, but people write them.
  [(p) => `jdbc:redshift://me:${p}@edw:5439/dw`, 'jdbc:redshift://edw:5439/dw', [...PLAIN, '123/Zpw']],
  [(p) => `jdbc:sqlserver://edw;database=dw&password=${p}`, 'jdbc:sqlserver://edw;database=dw', PLAIN],
  [(p) => `jdbc:teradata://edw/DATABASE=dw;PASSWORD=${p}`, 'jdbc:teradata://edw;database=dw', PLAIN],
];

describe('a credential', () => {
  it.each(PLACES.map((place) => [place[0]('…'), ...place]))('is taken out of %s', (_, around, location, passwords) => {
    for (const password of passwords) {
      const url = around(password);
      const read = readUrl(url);
      expect(read.location, url).toBe(location);
      // A driver may quote the URL, or the password as it understood it.
      expect(withoutSecrets(`${url} and ${password}`, read.secrets), url).not.toContain('Z');
    }
  });

  it('is hidden piece by piece where a driver may cut it up', () => {
    const { secrets } = readUrl('jdbc:mariadb://ann:Zab/Zcd:Ze@edw:3306/dw');
    expect(withoutSecrets('Incorrect port value : Zab', secrets)).toBe('Incorrect port value : ***');
  });

  it('is no more than its value, where the grammar is known', () => {
    expect(readUrl('jdbc:sqlserver://edw;password=a,b&c;database=dw').secrets).toEqual(['a,b&c']);
    expect(readUrl('jdbc:redshift:iam://edw:us-east-1/dw?user=me@corp').secrets).toEqual([]);
  });
});

describe('a location', () => {
  it.each([
    'jdbc:oracle:thin:@//edw:1521/%',
    'jdbc:oracle:thin:@edw:1521:%',
    'jdbc:oracle:thin:@dw?TNS_ADMIN=/etc/%',
    `jdbc:oracle:thin:@(DESCRIPTION=${DESCRIPTOR}(CONNECT_DATA=(SID=%)))`,
    `jdbc:oracle:thin:@(DESCRIPTION=(ADDRESS=(HOST=%)(PORT=1521))${SERVICE})`,
    `jdbc:oracle:thin:@(DESCRIPTION=${DESCRIPTOR}(SECURITY=(SSL_SERVER_CERT_DN="CN=edw,O=corp")(TOKEN_AUTH=OAUTH))(CONNECT_DATA=(SERVICE_NAME=%)))`,
    'jdbc:sqlserver://edw;password=x;databaseName=%',
    'jdbc:sqlserver://edw;databaseName={dw;%}',
    'jdbc:sqlserver://edw;databaseName=dw,%',
    'jdbc:sqlserver://edw;instanceName=%',
    'jdbc:sqlserver://edw\\%',
    'jdbc:sqlserver://;server=%',
    'jdbc:teradata://edw/TMODE=ANSI,DATABASE=%',
    'jdbc:redshift://edw:5439/%?ssl=true',
    'jdbc:redshift:iam://%:us-east-1/dw?user=me@corp',
    'jdbc:snowflake://%.snowflakecomputing.com/?db=dw',
    'jdbc:snowflake://edw.snowflakecomputing.com/?warehouse=w&database=%',
    'jdbc:db2://edw:50000/%:sslConnection=true;',
  ])('tells two databases apart in %s', (url) => {
    expect(readUrl(url.replace('%', 'one')).location).not.toBe(readUrl(url.replace('%', 'two')).location);
  });

  it.each(['databaseName', 'PGDBNAME', 'db'])('has the database that the property %s names', (name) => {
    const { location } = readUrl('jdbc:sqlserver://edw', { [name]: 'dw', password: 'secret', role: 'reader' });
    expect(location).toBe(`jdbc:sqlserver://edw;${name.toLowerCase()}=dw`);
  });

  it('depends on neither the account, the tuning nor the order', () => {
    const locations = ['db=dw&schema=gold&user=a&warehouse=small', 'role=r&SCHEMA=gold&user=b&DB=dw'].map(
      (query) => readUrl(`jdbc:snowflake://edw.snowflakecomputing.com/?${query}`).location,
    );
    expect(locations[0]).toBe(locations[1]);
  });

  it.each([
    ['jdbc:oracle:thin:scott/tiger@//edw:1521/dw', 'edw', '1521'],
    ['jdbc:oracle:thin:@edw:1521:DW', 'edw', '1521'],
    ['jdbc:oracle:thin:@tcps://edw:2484/dw', 'edw', '2484'],
    ['jdbc:sqlserver://[::1]:1433;user=a@b', '[::1]', '1433'],
    ['jdbc:teradata://edw/DBS_PORT=1025', 'edw', undefined],
    ['jdbc:db2://edw:50000/dw:user=me;', 'edw', '50000'],
  ])('has the host and port of %s', (url, host, port) => {
    expect(readUrl(url)).toMatchObject({ host, port });
  });
});

it.each(['oracle:thin:@edw', 'jdbc:', 'jdbc:oracle:'])('%s is refused, and not quoted', (url) => {
  expect(() => readUrl(url)).toThrow(/must be a JDBC URL, such as jdbc:db2:\/\/host:50000\/db$/);
});
