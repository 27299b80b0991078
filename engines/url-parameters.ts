import { SettingError } from './settings.ts';

/** Drivers spell one parameter `sslMode`, `ssl-mode` and `ssl_mode`. */
const plainName = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');

const TRUTHS: Record<string, boolean> = {
  true: true,
  yes: true,
  on: true,
  1: true,
  false: false,
  no: false,
  off: false,
  0: false,
};

/** After one of these, what looks like a parameter may be the rest of a secret with an unescaped `&`. */
const HOLDS_SECRET = /pass|pwd|token|secret|credential/i;

/** What to do about the parameters that are not honoured. A list has globs over `name` or `name=value`, between spaces. */
export interface Leftovers {
  /** Without them, the same rows are read, as safely. */
  harmless: string[];
  /** Each list, with what to do instead. */
  remedies: Record<string, string>;
}

const globsIn = (list: string): string[] => list.trim().split(/\s+/);

/** The part of a URL after the `?`. Whatever is not taken, and not known to be harmless, is refused. */
export class UrlParameters {
  private readonly written: [name: string, value: string][];
  private readonly taken = new Set<string>();

  constructor(query = '') {
    // A URL that was copied from XML has `&amp;`.
    this.written = [...new URLSearchParams(query.replaceAll('&amp;', '&'))];
  }

  /** The value under the first of these names that is given. Of a repeated one, the last counts. */
  take(...names: string[]): string | undefined {
    for (const name of names) this.taken.add(plainName(name));
    const lastOf = (name: string): string | undefined =>
      this.written.findLast(([own]) => plainName(own) === plainName(name))?.[1];
    return names.map(lastOf).find((value) => value !== undefined);
  }

  takeFlag(name: string): boolean | undefined {
    return this.takeChoice(name, TRUTHS);
  }

  takeChoice<T>(name: string, choices: Record<string, T>): T | undefined {
    const value = this.take(name);
    if (!value) return undefined;
    const chosen = Object.entries(choices).find(([choice]) => plainName(choice) === plainName(value));
    if (chosen) return chosen[1];
    throw new SettingError('url', `has a value of \`${name}\` that is not one of ${Object.keys(choices).join(', ')}`);
  }

  /** For a part that the URL can also give before the `?`. Drivers differ in which of the two counts. */
  takeBeside(part: string | undefined, ...names: [string, ...string[]]): string | undefined {
    const value = this.take(...names) || undefined;
    if (part === undefined || value === undefined || part === value) return part ?? value;
    throw new SettingError('url', `gives two values for \`${names[0]}\`, one on each side of the ?. Keep one`);
  }

  refuseRest({ harmless, remedies }: Leftovers): void {
    for (const [at, [name, value]] of this.written.entries()) {
      const fits = (glob: string): boolean =>
        new RegExp(`^${plainName(glob).replaceAll('*', '.*')}$`).test(
          plainName(glob.includes('=') ? `${name}=${value}` : name),
        );
      const isIn = (list: string): boolean => globsIn(list).some(fits);
      if (this.taken.has(plainName(name)) || harmless.some(isIn)) continue;
      const remedy = Object.entries(remedies).find(([list]) => isIn(list))?.[1];
      const followsSecret = this.written.slice(0, at).some(([earlier]) => HOLDS_SECRET.test(earlier));
      const isShown = /^[\w.-]{1,60}$/.test(name) && (remedy !== undefined || (!followsSecret && value !== ''));
      const which = isShown ? `the parameter \`${name}\`` : `a parameter, number ${at + 1} after the ?`;
      if (remedy) throw new SettingError('url', `has ${which}, which Lakeproof cannot honour. ${remedy}`);
      const hint = isShown ? '' : ' In a password, write & as %26.';
      throw new SettingError(
        'url',
        `has ${which}, which Lakeproof does not know.${hint} Check its spelling, or remove it if it changes neither what is read nor how safely`,
      );
    }
  }
}
