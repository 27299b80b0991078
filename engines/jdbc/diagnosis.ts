import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { someOf } from '../../cutover/wording.ts';
import { tryChangeMarks, trySharing, withoutRows } from '../diagnosis/examining.ts';
import { type Answer, no, type ProofFacts, type ServerFacts, shownType, yes } from '../diagnosis/facts.ts';
import type { Engine, Examiner, Snapshot } from '../engine.ts';
import type { Lease } from '../pool.ts';
import { allRows } from '../sql/select.ts';
import { findJava } from './java.ts';
import type { Met, TypeProof } from './proof.ts';
import { askerOf, type Server } from './server.ts';
import type { JdbcSession } from './session.ts';

/** How a pin is labelled that holds no one state. */
const NO_SNAPSHOT = /^read without a snapshot|, unchanged after reading$/;

/** `met` gives what the present run of Java has learnt. */
export function jdbcExaminer(
  engine: Engine,
  lease: (signal: AbortSignal) => Promise<Lease<JdbcSession> & Met>,
  met: () => Met | undefined,
): Examiner {
  return {
    async client() {
      const { stdout } = await promisify(execFile)(await findJava(), ['--version']);
      return { java: stdout.split('\n')[0] };
    },
    async server(signal) {
      const { session, server, release } = await lease(signal);
      return serverFacts(session, server).finally(release);
    },
    // A sample is neither proved nor pinned.
    pin: (request) => engine.pin(withoutRows(request)),
    async reading(snapshot) {
      const { name } = (met() as Met).server.profile;
      const lacks = (what: string): string => `the profile ${name} finds no ${what}`;
      return {
        snapshot: NO_SNAPSHOT.test(snapshot.pin) ? no(lacks('snapshot')) : yes(),
        changeMarks: await tryChangeMarks(snapshot, lacks('mark of a write')),
        sharing: await trySharing(snapshot, lacks('state that another connection can read')),
      };
    },
    proof: (snapshot) => proofFacts(snapshot, met() as Met),
  };
}

async function serverFacts(session: JdbcSession, server: Server): Promise<ServerFacts> {
  const { product, version, driver, profile } = server;
  const grants = profile.grantsSql && (await askerOf(session, server).tryRows(profile.grantsSql));
  const whyUnknown = profile.grantsSql ? 'the server refused to list them' : 'the profile cannot ask for them';
  return {
    product,
    version,
    driver,
    profile: profile.name,
    grants: grants ? grants.map((row) => row.join(' ').trim()) : [`not known: ${whyUnknown}`],
    rowSecurity: no('rows, values and tables that are hidden from this account go unnoticed'),
  };
}

async function proofFacts(snapshot: Snapshot, { server, proof }: Met): Promise<ProofFacts> {
  const { columns, relation } = snapshot;
  // The proof knows a type by the name that a result gives it, which may not be the catalog's.
  const names = columns.map(({ name }) => snapshot.dialect.quote(name));
  const described = names.length > 0 ? await snapshot.describe({ ...allRows(relation), columns: names }) : [];
  const proofs = described.map(({ nativeType }) =>
    worstOf(proof.results.filter((one) => one.nativeType === nativeType)),
  );
  const answer = (ability: 'hash' | 'variance' | 'byCodePoint', isRight: (one: TypeProof) => boolean): Answer => {
    if (snapshot.dialect[ability]) return yes();
    if (!server.dialect[ability]) return no(`the profile ${server.profile.name} has no SQL for it`);
    const failed = proofs.filter((one) => one.verdict !== 'altered' && !isRight(one));
    const types = someOf([...new Set(failed.map(({ nativeType }) => shownType(nativeType)))]);
    return no(`the server has not shown the known answer${types && ` for ${types}`}`);
  };
  return {
    types: proofs.map(({ nativeType, verdict, detail }) => ({ type: shownType(nativeType), verdict, detail })),
    hashes: answer('hash', ({ hashes }) => hashes),
    sums: answer('variance', ({ sums }) => sums),
    textOrder: answer('byCodePoint', () => true),
  };
}

/** One name may stand for a type in several sizes. */
function worstOf(proofs: TypeProof[]): TypeProof {
  const having = (wanted: TypeProof['verdict']): TypeProof | undefined =>
    proofs.find(({ verdict }) => verdict === wanted);
  return having('altered') ?? having('unprobed') ?? (proofs[0] as TypeProof);
}
