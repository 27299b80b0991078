export const VERSION_HINT = 'version-hint.text';

export function isMetadataFile(name: string): boolean {
  return /^[^.].*\.metadata\.json(\.gz)?$/.test(name);
}
