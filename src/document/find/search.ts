import { hex } from '../../bytes/format';
import { findPatterns, hexPattern, looksBigEndian, textPatterns } from '../../bytes/patterns';
import type { Task } from '../../bytes/task';
import { findValues } from '../../data/find';
import type { OnHit } from '../../data/hit';
import type { Data } from '../../data/value';
import type { Node } from '../../decode/node';
import { Content } from '../content';
import { SizeAnalysis } from '../size-analysis';
import type { FindMode, Search } from '../types';
import { findInTree } from './in-tree';

/** A hit among the bytes is labelled with the names of this many innermost rows. */
const LABEL_STEPS = 3;

interface SearchedFile {
  content: Content;
  data?: { plain: Data };
  sizes: SizeAnalysis;
  nodesAt(layer: number, offset: number): Node[];
}

export function* runSearch(file: SearchedFile, search: Search, onHit: OnHit): Task<void> {
  if ('find' in search) return yield* find(file, search.find, search.mode, onHit);
  if ('instancesOf' in search) return yield* file.sizes.listInstances(search.instancesOf, onHit);
  const { decoding, innermost } = file.content;
  yield* decoding?.referrers?.(search.referrersOf, innermost, onHit) ?? [];
}

/** A file that has no values is searched as text. */
function* find(file: SearchedFile, words: string, mode: FindMode, onHit: OnHit): Task<void> {
  const { content, data } = file;
  if (words === '') return;
  if (mode === 'records') return yield* findInTree(content, content.innermost, words.toLowerCase(), onHit);
  if (mode === 'values' && data) {
    return yield* findValues(
      data.plain,
      words.toLowerCase(),
      ({ value: { layer, offset, length }, path, shown, positions }) =>
        onHit({ layer, offset, length, label: path, detail: shown, isValue: true, positions }),
    );
  }
  const patterns = mode === 'hex' ? [hexPattern(words)] : textPatterns(words);
  for (let layer = content.innermost; layer >= 0; layer--) {
    const { bytes } = content.layers[layer];
    const isBigEndianAt = (offset: number): boolean => {
      // Inside a decoded text, a true match is a whole number of UTF-16 units from the text's start.
      const owner = file.nodesAt(layer, offset + 1).at(-1);
      return typeof owner?.value === 'string' ? (offset - owner.offset) % 2 === 0 : looksBigEndian(bytes, offset);
    };
    yield* findPatterns(bytes, patterns, isBigEndianAt, (offset, pattern) => {
      const label = file
        .nodesAt(layer, offset)
        .slice(-LABEL_STEPS)
        .map((node) => node.name)
        .join(' › ');
      onHit({ layer, offset, length: pattern.values.length, label, detail: `${pattern.name} at ${hex(offset)}` });
    });
  }
}
