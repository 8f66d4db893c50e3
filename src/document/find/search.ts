import { hex } from '../../bytes/format';
import { findPatterns, hexPattern, looksBigEndian, textPatterns } from '../../bytes/patterns';
import type { Task } from '../../bytes/task';
import { findValues } from '../../data/find';
import type { OnHit } from '../../data/hit';
import { ObjectGraph } from '../../formats/nrbf/data/graph';
import { NrbfDecoding } from '../../formats/nrbf/decoding';
import { RecordSearch } from '../../formats/nrbf/record-search';
import type { BinaryDocument } from '../document';
import type { FindMode, Search } from '../types';
import { findInTree } from './in-tree';

export function* runSearch(file: BinaryDocument, search: Search, onHit: OnHit): Task<void> {
  if ('find' in search) return yield* find(file, search.find, search.mode, onHit);
  const { decoding, innermost } = file.content;
  if (!(decoding instanceof NrbfDecoding)) return;
  const records = new RecordSearch(new ObjectGraph(decoding.records), decoding, innermost, onHit);
  if ('referrersOf' in search) return yield* records.referrers(search.referrersOf);
  const subject = search.instancesOf;
  if ('type' in subject) yield* records.instances(subject.type, subject.member);
  else if ('tile' in subject) yield* file.sizes.listPlaces(subject.tile, records);
  else if ('boxed' in subject) yield* records.boxes(subject.boxed);
  else yield* records.copies(subject.copiesOf);
}

/** A file that has no values is searched as text. */
function* find(file: BinaryDocument, words: string, mode: FindMode, onHit: OnHit): Task<void> {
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
      // A decoded text starts on a whole unit.
      const owner = file.nodesAt(layer, offset + 1).at(-1);
      return typeof owner?.value === 'string' ? (offset - owner.offset) % 2 === 0 : looksBigEndian(bytes, offset);
    };
    yield* findPatterns(bytes, patterns, isBigEndianAt, (offset, pattern) => {
      const label = file
        .nodesAt(layer, offset)
        .slice(-3)
        .map((node) => node.name)
        .join(' › ');
      onHit({ layer, offset, length: pattern.values.length, label, detail: `${pattern.name} at ${hex(offset)}` });
    });
  }
}
