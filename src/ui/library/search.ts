import type { Entry } from '../../storage/library.ts';

/** The fields of a patch file that hold words, as `writePatch` writes them. */
const WORDS = /"(?:name|type|label|text|subpatch)": "((?:[^"\\]|\\.){0,2000})/g;

const indexed = new WeakMap<Entry, string>();

function plain(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

function wordsOf(entry: Entry): string {
  const words =
    indexed.get(entry) ??
    plain([entry.name, entry.note, ...Array.from(entry.text.matchAll(WORDS), (match) => match[1])].join(' '));
  indexed.set(entry, words);
  return words;
}

/** Those that have every word in their name, node types, labels or comments. Matches by name come first. */
export function searchEntries(entries: readonly Entry[], query: string): Entry[] {
  const wanted = plain(query).split(/\s+/).filter(Boolean);
  const hasAll = (text: string): boolean => wanted.every((word) => text.includes(word));
  const byName = new Set(entries.filter(({ name }) => hasAll(plain(name))));
  return [...byName, ...entries.filter((entry) => !byName.has(entry) && hasAll(wordsOf(entry)))];
}
