import type { AddCommand } from './declaring.ts';

/** The commands that work on the data itself, outside any comparison. */
export function addDataCommands(_command: AddCommand): void {}
