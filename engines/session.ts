import { Interrupted } from './errors.ts';

/** One connection to a server. Once it has failed or been stopped, every statement fails for the first reason. */
export abstract class Session {
  private stopped?: Error;
  private readonly running = new Set<(reason: Error) => void>();

  get usable(): boolean {
    return this.stopped === undefined;
  }

  abstract rows(sql: string): Promise<(string | null)[][]>;

  /** Ends the transaction, if there is one. */
  async end(): Promise<void> {
    if (this.usable) await this.rows('ROLLBACK').catch((error: Error) => this.stop(error));
  }

  /** Cancels the running statement and drops the connection, which frees its locks. */
  stop(reason: Error): void {
    if (this.running.size > 0 && this.usable) this.cancelStatement();
    this.fail(reason);
    this.disconnect();
  }

  /** For a statement whose rows nobody will read. */
  abandon(): void {
    this.stop(new Interrupted('The scan was abandoned.'));
  }

  async close(): Promise<void> {
    if (this.usable) await this.guard(() => this.sayGoodbye()).catch(() => undefined);
    this.fail(new Interrupted('The connection was closed.'));
    this.disconnect();
  }

  protected abstract cancelStatement(): void;
  protected abstract sayGoodbye(): Promise<void>;
  protected abstract disconnect(): void;
  protected abstract translate(error: unknown): Error;

  protected guard<T>(statement: () => Promise<T>, translate = (error: unknown) => this.translate(error)): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.stopped) return reject(this.stopped);
      this.running.add(reject);
      void statement()
        .then(resolve, (error: unknown) => reject(translate(error)))
        .finally(() => this.running.delete(reject));
    });
  }

  protected fail(reason: Error): void {
    this.stopped ??= reason;
    for (const reject of this.running) reject(this.stopped);
  }
}
