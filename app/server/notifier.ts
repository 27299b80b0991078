import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { digestOf } from '../../catalog/digest.ts';
import type { ConfigFile } from '../../config/file.ts';
import type { ConfigFiles } from '../../config/files.ts';
import { codeOf, messageOf } from '../../engines/errors.ts';
import type { Notices, WaitingNotice } from '../../store/notices.ts';
import { isoTime } from '../status.ts';

const POLL_MS = 1000;
const TIMEOUT_MS = 10_000;
const LONGEST_PAUSE_MS = 30 * 60_000;
/** With the pauses doubling up to the longest, this is about a day. */
const MOST_ATTEMPTS = 60;
const LONGEST_TEXT = 3000;

/** Sends the store's notices to the configs' webhooks, at least once each. */
export class Notifier {
  constructor(
    private readonly configs: ConfigFiles,
    private readonly notices: Notices,
    private readonly log: Logger,
    /** Where people reach the UI. */
    private readonly url: string,
  ) {}

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      for (const file of this.configs.all)
        await this.sendDue(file, signal).catch((error: unknown) =>
          this.log.warn(`Notices could not be read: ${messageOf(error)}`),
        );
      await setTimeout(POLL_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  private async sendDue(file: ConfigFile, signal: AbortSignal): Promise<void> {
    for (const notice of await this.notices.due(file.loaded.name, Date.now())) {
      if (signal.aborted) return;
      const hooks = file
        .lastValid()
        .notify.filter(({ url, events }) => events.includes(notice.kind) && !notice.delivered.includes(digestOf(url)));
      const outcomes = await Promise.all(hooks.map(({ url }) => this.post(url, notice, signal)));
      if (!outcomes.includes(false)) await this.notices.remove(notice);
      else if (notice.attempts < MOST_ATTEMPTS)
        await this.notices.postpone(notice, Date.now() + Math.min(LONGEST_PAUSE_MS, 1000 * 2 ** notice.attempts));
      else {
        this.log.error({ migration: notice.name }, `Gave up on a notice: ${notice.text}`);
        await this.notices.remove(notice);
      }
    }
  }

  private async post(url: string, notice: WaitingNotice, signal: AbortSignal): Promise<boolean> {
    const { id, name, kind, text, at } = notice;
    // Slack reads <…> as links and mentions, whatever `mrkdwn` says.
    const plain = `${name}: ${text.slice(0, LONGEST_TEXT)}`
      .replaceAll('&', '&amp;')
      .replaceAll('<', '&lt;')
      .replaceAll('>', '&gt;');
    const page = `${this.url}/migrations/${encodeURIComponent(name)}`;
    const body = {
      text: `${plain}\n${page}`,
      mrkdwn: false,
      unfurl_links: false,
      id: digestOf([name, id, at]).slice(0, 16),
      event: kind,
      migration: name,
      at: isoTime(at),
    };
    const problem = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'manual',
      signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
    }).then(
      async (response) => {
        await response.body?.cancel();
        return response.ok ? undefined : `it answered ${response.status}`;
      },
      (error: Error) => String(codeOf(error.cause) ?? error.name),
    );
    if (problem) this.log.warn({ migration: name }, `The webhook at ${new URL(url).host} was not reached: ${problem}.`);
    else notice.delivered.push(digestOf(url));
    return !problem;
  }
}
