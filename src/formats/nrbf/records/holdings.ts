import type { Problems } from '../../../decode/problems';
import { Definition } from './ids';
import type { RecordIndex } from './record-index';

/** Notes, for the index pass, which record has each id, and what is held in more than one place. */
export class Holdings {
  /** Records of the stream itself that nothing before them refers to. The root is one. */
  unannounced = 0;

  constructor(
    private readonly index: RecordIndex,
    private readonly problems: Problems,
  ) {}

  beginStream(): void {
    this.unannounced = 0;
    this.index.ids.beginStream();
  }

  /** A writer spends at least five bytes on each id, so this many is ample, and the array stays within the file's size. */
  expectIdsOf(streamBytes: number): void {
    this.index.ids.denseLimit = (Math.min(streamBytes / 4, 2 ** 30) | 0) + 16;
  }

  define(id: number, record: number, isNested: boolean): void {
    if (id < 0) return;
    const definition = this.index.ids.define(id, record);
    if (definition === Definition.Taken) this.redefine(id, record);
    else if (isNested) this.index.isTree &&= definition === Definition.New;
    else if (definition === Definition.New) this.unannounced++;
  }

  /** A cycle has a reference to what came before, so it counts as sharing. */
  refer(id: number): void {
    const { index } = this;
    if (index.ids.refer(id) && id >= 0) return;
    index.repeatedReferences++;
    if (!index.isTree) return;
    const held = index.ids.find(index.streams.length - 1, id);
    if (held >= 0 && index.shape(held).kind === 'string') index.implied += index.length(held);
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
