import { type Command, InvalidArgumentError } from 'commander';

// biome-ignore lint/suspicious/noExplicitAny: commander's options are untyped, and each command declares its own.
type Action = (options: any, ...operands: string[]) => Promise<number>;

/** Declares a command whose action returns the exit status. */
export type AddCommand = (usage: string, description: string, action: Action, parent?: Command) => Command;

export function commandMaker(program: Command, finish: (status: number) => void): AddCommand {
  return (usage, description, action, parent = program) => {
    const created = parent.command(usage).description(description);
    return created.action(async () => finish(await action(created.optsWithGlobals(), ...created.processedArgs)));
  };
}

export const REVEAL = ['--reveal', 'show the live values of personal columns instead of masking them'] as const;
export const FULL = ['--full', 'read everything again, and reuse no earlier work'] as const;

export function upTo(most: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) > most)
      throw new InvalidArgumentError(`It must be a whole number up to ${most}.`);
    return Number(text);
  };
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** For an option that may be repeated, or given a list. */
export function commaList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}
