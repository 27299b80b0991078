import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { devNull } from 'node:os';
import { fileURLToPath } from 'node:url';
import { say, words } from '../../catalog/sentence.ts';
import { Interrupted, kindOf, Unverifiable } from '../errors.ts';

/*
 * The pipes to Bridge.java. Numbers take four bytes.
 *   A request: the session, the number of words, and each word as its length (-1 for null) and its UTF-8.
 *   A reply:   the session, the number of lines (-1 for an error), the number of bytes, and lines as in lines.ts.
 * Each request but `stop` gets one reply, and those of a session come in order. Rows come only when they are asked for,
 * so a slow reader of one session never holds up another. The first reply, to session 0, says that Java has started.
 */

export type Word = string | null;

export interface Reply {
  /** Undefined if the lines describe an error. */
  count?: number;
  lines: Buffer;
}

/** The compiled file and the bundle are as deep in their folders as this file. */
const PROGRAM = fileURLToPath(new URL('../../engines/jdbc/Bridge.java', import.meta.url));

const JAVA_FLAGS = [
  // The heap starts small, and grows only for what is alive.
  '-XX:+UseSerialGC',
  '-Xms96m',
  '-Xmn64m',
  '-XX:+ExitOnOutOfMemoryError',
  // Most drivers give the server this zone, and it has no hour that does not exist.
  '-Duser.timezone=UTC',
  '-Dfile.encoding=UTF-8',
  // Drivers that use Arrow need it.
  '--add-opens=java.base/java.nio=ALL-UNNAMED',
  // Standard output is for the replies.
  '-XX:+DisplayVMOutputToStderr',
  '-Xlog:disable',
  // A crash would leave credentials and rows in these.
  `-XX:ErrorFile=${devNull}`,
  '-XX:-CreateCoredumpOnCrash',
  '-XX:-UsePerfData',
];

const HEADER_BYTES = 12;
const OUT_OF_MEMORY = 3;
const ENDING_MS = 10_000;
const KEPT_OUTPUT = 1000;

interface Waiter {
  resolve(reply: Reply): void;
  reject(error: Error): void;
}

/** One Java process, which serves all sessions of a connection. */
export class Bridge {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly waiters = new Map<number, Waiter[]>();
  private readonly ended: Promise<void>;
  private header?: Buffer;
  private lastSession = 0;
  private failure?: Error;
  /** What Java printed as it started. Later, a driver may print credentials and values. */
  private earlyOutput = '';
  private hasStarted = false;

  /** `folder` is where relative paths in the URL start. */
  constructor(java: string, jars: string[], folder: string) {
    // In a process group of its own, so that Ctrl-C reaches only the worker, which cancels and ends it.
    this.child = spawn(java, [...JAVA_FLAGS, PROGRAM, ...jars], { cwd: folder, detached: true });
    this.child.stdin.on('error', () => undefined);
    this.child.stdout.on('readable', () => this.readReplies());
    this.child.stderr.on('data', (bytes: Buffer) => {
      if (!this.hasStarted) this.earlyOutput = `${this.earlyOutput}${bytes}`.slice(-KEPT_OUTPUT);
    });
    this.child.on('error', (error) => this.fail(new Unverifiable(say`Java cannot be started: ${kindOf(error)}.`)));
    this.ended = new Promise((resolve) =>
      this.child.on('close', (status, signal) => resolve(this.fail(this.whyEnded(status, signal)))),
    );
  }

  get isRunning(): boolean {
    return this.failure === undefined;
  }

  newSession(): number {
    this.waiters.set(++this.lastSession, []);
    return this.lastSession;
  }

  request(session: number, request: Word[]): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.waiters.get(session)?.push({ resolve, reject });
      this.send(session, request);
    });
  }

  /** Cancels the session's statement, and closes its connection. */
  stop(session: number): void {
    if (this.waiters.delete(session) && this.isRunning) this.send(session, ['stop']);
  }

  /** The program ends with its input, also when this process is killed. */
  async end(): Promise<void> {
    this.fail(new Interrupted('The connection was closed.'));
    this.child.stdin.end();
    const timer = setTimeout(() => this.child.kill('SIGKILL'), ENDING_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private send(session: number, request: Word[]): void {
    const encoded = request.flatMap((word) =>
      word === null ? [integer(-1)] : [integer(Buffer.byteLength(word)), Buffer.from(word)],
    );
    this.child.stdin.write(Buffer.concat([integer(session), integer(request.length), ...encoded]));
  }

  private readReplies(): void {
    const { stdout } = this.child;
    for (;;) {
      this.header ??= (stdout.read(HEADER_BYTES) as Buffer | null) ?? undefined;
      if (this.header?.length !== HEADER_BYTES) return;
      const [session, count, length] = [0, 4, 8].map((at) => this.header?.readInt32BE(at)) as [number, number, number];
      if (session < 0 || session > this.lastSession) {
        this.giveUp();
        return;
      }
      const lines = length === 0 ? Buffer.alloc(0) : (stdout.read(length) as Buffer | null);
      if (lines?.length !== length) return;
      this.header = undefined;
      this.hasStarted = true;
      this.waiters
        .get(session)
        ?.shift()
        ?.resolve({ count: count < 0 ? undefined : count, lines });
    }
  }

  /** Something else has written among the replies: the report of a crash, or an agent that Java was told to load. */
  private giveUp(): void {
    if (!this.hasStarted)
      this.fail(
        new Unverifiable('Java prints on its standard output, which is needed for rows. See JAVA_TOOL_OPTIONS.'),
      );
    this.child.stdout.destroy();
    this.child.kill('SIGKILL');
  }

  private whyEnded(status: number | null, signal: string | null): Error {
    const how = words(signal ? `the signal ${signal}` : `the status ${status}`);
    if (!this.hasStarted)
      return new Unverifiable(say`Java ended with ${how} as it started. ${words(this.earlyOutput)}`);
    if (status === OUT_OF_MEMORY)
      return new Unverifiable('Java ran out of memory. Lower `fetch_size`, or `ignore` the largest columns.');
    return new Interrupted(say`Java, which runs the JDBC driver, ended with ${how}.`);
  }

  private fail(reason: Error): void {
    this.failure ??= reason;
    for (const waiting of this.waiters.values()) for (const { reject } of waiting.splice(0)) reject(this.failure);
  }
}

function integer(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}
