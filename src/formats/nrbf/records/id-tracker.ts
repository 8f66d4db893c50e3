import type { Problems } from '../../../decode/problems';
import { Definition } from './ids';
import type { RecordIndex } from './record-index';

/** A writer spends at least five bytes on each id, so a place for every four bytes is ample. */
const BYTES_PER_DENSE_ID = 4;
const MAX_DENSE_IDS = 2 ** 30;
/** For the first ids of a stream, of which little has been read. */
const SPARE_IDS = 16;

/** Tracks, during the index pass, which record defines each id, and whether any object is referred to more than once. */
export class IdTracker {
  /** How many top-level records no earlier reference has named. The root is one of them. */
  unreferenced = 0;

  constructor(
    private readonly index: RecordIndex,
    private readonly problems: Problems,
  ) {}

  beginStream(): void {
    this.unreferenced = 0;
    this.index.ids.beginStream();
  }

  /** Limits the array of ids to what this many bytes can define, so that one huge id cannot make it outgrow the file. */
  expectIdsOf(streamBytes: number): void {
    this.index.ids.denseLimit = (Math.min(streamBytes / BYTES_PER_DENSE_ID, MAX_DENSE_IDS) | 0) + SPARE_IDS;
  }

  define(id: number, record: number, isNested: boolean): void {
    // Negative ids are those of structs. They are looked for only if something refers to one.
    if (id < 0) return;
    const definition = this.index.ids.define(id, record);
    // A nested record that was referred to before has two parents.
    if (definition === Definition.Taken) this.redefine(id, record);
    else if (isNested) this.index.isTree &&= definition === Definition.New;
    else if (definition === Definition.New) this.unreferenced++;
  }

  /** A cycle has a reference to what came before, so it counts as sharing. */
  refer(id: number): void {
    const { index } = this;
    const isFirstMention = index.ids.refer(id);
    if (isFirstMention && id >= 0) return;
    index.repeatedReferences++;
    if (!index.isTree) return;
    const target = index.ids.find(index.streams.length - 1, id);
    // A shared string leaves the data a tree, but an export writes its text once more.
    if (target >= 0 && index.shape(target).kind === 'string') index.impliedSize += index.length(target);
    else index.isTree = false;
  }

  private redefine(id: number, record: number): void {
    const { index } = this;
    const outcome =
      index.shape(record).kind === 'string'
        ? 'later references go to this string'
        : '.NET refuses this stream, and references here go to the nearest object before them';
    this.problems.warn(index.offset(record) + 1, `Id ${id} is taken: ${outcome}.`);
    index.redefine(id, record);
    index.isTree = false;
  }
}
