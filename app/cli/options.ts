/** The options that every command takes. */
export interface CommonOptions {
  config: string;
  json?: boolean;
  verbose?: boolean;
}
