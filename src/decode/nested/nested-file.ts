import { Bytes } from '../../bytes/bytes';
import { lastAtMost } from '../../bytes/columns';
import { count } from '../../bytes/format';
import { endOf } from '../../bytes/span';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { missing } from '../../data/make';
import { partsOf, treeData } from '../../data/parts';
import { ROOT } from '../../data/steps';
import type { Data, Value } from '../../data/value';
import { type Children, gap, type Node } from '../node';
import { damageIn, Problems } from '../problems';
import { GAP, Segments } from '../segments';
import type { Part } from '../wrappers/wrapper';
import { NestedReader } from './reader';
import { BYTES_PER_NOTE, SparseIndex } from './sparse-index';
import type { Syntax } from './syntax';
import { NestedTree } from './tree';
import { NestedValues } from './values';
import { type NestedIndex, NestedWalker } from './walker';

/** One input as nested values: one document after another, in each of its parts. */
export class NestedFile {
  readonly problems = new Problems();
  private readonly sparseIndex: NestedIndex = new SparseIndex();
  private readonly reader: NestedReader;
  private readonly tree: NestedTree;
  private readonly parts: readonly Part[];
  /** A segment's tag is its document's number, or GAP. */
  private readonly segments = new Segments();
  private documents = 0;
  private values = 0;

  constructor(
    private readonly bytes: Bytes,
    private readonly syntax: Syntax,
    parts?: readonly Part[],
  ) {
    this.parts = parts ?? [{ name: '', offset: 0, length: bytes.length }];
    this.reader = new NestedReader(bytes, syntax, this.sparseIndex);
    this.tree = new NestedTree(this.reader);
  }

  get frontier(): number {
    return this.segments.end;
  }

  *index(): Task<void> {
    const { segments } = this;
    const walker = new NestedWalker(this.bytes, this.syntax, this.sparseIndex);
    let pauseAt = BYTES_PER_STEP;
    for (const part of this.parts) {
      while (segments.end < endOf(part)) {
        this.advance(walker, endOf(part));
        if (segments.end < pauseAt) continue;
        pauseAt = segments.end + BYTES_PER_STEP;
        yield progress('Indexing', segments.end, this.bytes.length);
      }
      // A container that is still open at the end of its part has lost its rest.
      if (walker.depth > 0) this.advance(walker, endOf(part));
    }
    if (this.bytes.length === 0) this.problems.error(0, 'There is no value: the data is empty.');
  }

  root(): Children {
    return this.segments.children((segment) => this.segmentNode(segment));
  }

  summary(): [string, string][] {
    return [
      ['Documents', count(this.documents)],
      ['Values', count(this.values)],
    ];
  }

  dataIn(layer: number): Data {
    const { segments, bytes, documents } = this;
    const values = new NestedValues(this.reader, layer);
    const whole = { layer, offset: 0, length: bytes.length };
    const documentAt = (number: number): Value =>
      values.of(this.reader.at(segments.startOf(segments.withNumber(number))));
    const leftovers = (): Iterable<Node> => this.gaps();
    if (documents === 0)
      return treeData(missing({ ...whole, length: 0 }, 'no value could be read'), bytes.length, leftovers);
    if (documents === 1) return treeData(documentAt(0), bytes.length, leftovers);
    const kind = this.parts.some(({ name }) => name !== '') ? 'named' : 'numbered';
    const nameOf = (number: number): string => this.nameOf(segments.withNumber(number));
    const indexAt = (offset: number): number => segments.tag(segments.indexAt(offset));
    return treeData(partsOf(whole, kind, documents, nameOf, documentAt, indexAt), bytes.length, leftovers);
  }

  /** Reads on for one note of the index, starting a document where none is open. Damage gives up the rest of the part. */
  private advance(walker: NestedWalker, end: number): void {
    const { segments, sparseIndex } = this;
    const valuesBefore = walker.depth > 0 ? walker.values : 0;
    const damage = damageIn(() => {
      if (walker.depth === 0) {
        walker.start(segments.end, end);
        segments.add(this.documents, walker.offset);
        this.documents++;
      }
      walker.walk(walker.offset + BYTES_PER_NOTE);
    });
    this.values += walker.values - valuesBefore;
    segments.end = walker.offset;
    if (!damage) return sparseIndex.note(walker);
    this.problems.error(damage.offset, damage.message);
    sparseIndex.cutOff(walker);
    walker.depth = 0;
    if (segments.end < end) segments.add(GAP, end);
  }

  private nameOf(segment: number): string {
    const { parts, segments } = this;
    const { name } = parts[lastAtMost(parts.length, (i) => parts[i].offset, segments.startOf(segment))];
    return name || (this.documents === 1 ? ROOT : `Document ${segments.tag(segment) + 1}`);
  }

  private segmentNode(segment: number): Node {
    const { segments } = this;
    const offset = segments.startOf(segment);
    if (segments.tag(segment) !== GAP) return this.tree.node(this.nameOf(segment), this.reader.at(offset));
    return gap('Not decoded', offset, segments.endOf(segment), 'Reading stopped here: the list of problems says why');
  }

  private *gaps(): Iterable<Node> {
    for (let i = 0; i < this.segments.count; i++) if (this.segments.tag(i) === GAP) yield this.segmentNode(i);
  }
}
