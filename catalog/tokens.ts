/** The words of a name, in lower case and without accents: `custEMail2` and `CUST_E_MAIL_2` give the same ones. */
export function tokensOf(name: string): string[] {
  const plain = name.replaceAll('ß', 'ss').normalize('NFD').replace(/\p{M}/gu, '');
  return (plain.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\d+/gu) ?? []).map((token) => token.toLowerCase());
}

export function words(list: string): Set<string> {
  return new Set(list.trim().split(/\s+/));
}

/** The word without a plural ending, in the forms that it might have. */
export function singulars(word: string): string[] {
  return [word, word.replace(/s$/, ''), word.replace(/(es|en)$/, ''), word.replace(/n$/, '')];
}
