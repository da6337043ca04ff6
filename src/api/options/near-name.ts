const squeezed = (name: string): string =>
  name.toLowerCase().replace(/[-_]/g, '').replace(/(.)\1/g, '$1').replace(/s$/, '');

/** The flag or option that a misspelt name stands for, as `support` for `min_support`. */
export function nearName(name: string, known: string[]): string | undefined {
  const spellings = [squeezed(name), squeezed(name).replace(/^min/, '')];
  return known.find((candidate) => spellings.includes(squeezed(candidate)));
}
