import { covers } from '../bytes/span';
import type { Task } from '../bytes/task';
import { isContainer } from '../data/children';
import { Locator } from '../data/locate';
import { partsOf, treeData } from '../data/parts';
import { type Data, NO_ID, type Value } from '../data/value';
import { resourcesOf } from '../dotnet/resources/resources';
import { indexNestedStreams } from '../formats/nrbf/data/nested-streams';
import { NrbfData, type NrbfInput } from '../formats/nrbf/data/nrbf-data';
import { NrbfDecoding } from '../formats/nrbf/decoding';
import { StreamStorage } from '../formats/nrbf/heap/stream-storage';
import { checkKnownTypes } from '../formats/nrbf/known/check-known';
import { ByteCounts, Census } from '../formats/nrbf/size/census';
import { memoryForSizes } from '../formats/nrbf/size/memory-need';
import { DominatorTree } from '../size/graph/dominator-tree';
import type { Content } from './content';
import { DataTree } from './data-tree';
import { Tables } from './tables';

/** Up to this many records, whole sizes take about half a second, and are worked out unasked. */
const QUICK_RECORDS = 500_000;

/** What an indexed file holds, in both dialects. */
export class OpenData {
  readonly tree: DataTree;
  readonly tables: Tables;
  readonly locator: Locator;
  /** By level of nesting, then by record. */
  private retained?: ByteCounts[];
  private storedData?: Data;

  constructor(
    /** As the Objects view shows it. */
    readonly plain: Data,
    private readonly nrbf?: NrbfInput,
  ) {
    this.locator = new Locator(plain);
    this.tables = new Tables(plain, this.locator);
    this.tree = new DataTree(plain, ({ id, reference }, isTop) => {
      const records = nrbf?.decoding.records;
      if (!records || id === NO_ID || id >= records.count) return undefined;
      return { record: id, inline: records.shape(id).kind === 'class' && !reference && !isTop };
    });
  }

  /** Absent for a file that holds no data. */
  static *of(content: Content): Task<OpenData | undefined> {
    const { decoding, innermost: layer, bytes } = content;
    if (decoding?.data) return new OpenData(decoding.data(layer));
    const resources = yield* resourcesOf(content);
    if (decoding instanceof NrbfDecoding) {
      const input = {
        decoding,
        layer,
        resources,
        nested: yield* indexNestedStreams(decoding.records, decoding.problems),
      };
      return new OpenData(new NrbfData(input, 'plain'), input);
    }
    if (!resources?.length) return undefined;
    const parts = partsOf(
      { layer, offset: 0, length: bytes.length },
      'named',
      resources.length,
      (i) => resources[i].name,
      (i) => resources[i].value(),
      (offset) => resources.findIndex(({ place }) => covers(place, offset)),
    );
    return new OpenData(treeData(parts, bytes.length));
  }

  /** As its members are stored. An id means the same in both. */
  get stored(): Data {
    return (this.storedData ??= this.nrbf ? new NrbfData(this.nrbf, 'stored') : this.plain);
  }

  get hasSizes(): boolean {
    return !this.nrbf || this.retained !== undefined;
  }

  get isQuickToMeasure(): boolean {
    return this.plain.idCount <= QUICK_RECORDS;
  }

  get memoryToMeasure(): number {
    const levels = !this.hasSizes && this.plain instanceof NrbfData ? this.plain.levels : [];
    return levels.reduce((sum, { graph }) => sum + memoryForSizes(graph.index), 0);
  }

  /** Adds what is wrong with the data to the file's problems. Gives whether `most` bytes of work were enough for all. */
  *check(most: number): Task<boolean> {
    return this.plain instanceof NrbfData ? yield* checkKnownTypes(this.plain.levels, most) : true;
  }

  *measure(): Task<void> {
    if (this.hasSizes || !(this.plain instanceof NrbfData)) return;
    const retained: ByteCounts[] = [];
    for (const { graph } of this.plain.levels) {
      const census = new Census(graph, new StreamStorage(graph));
      yield* census.take();
      const tree = new DominatorTree(census.edges, census.flags);
      yield* tree.grow(graph.index.streams);
      retained.push(yield* tree.addUp(census.takeOwnBytes()));
    }
    this.retained = retained;
  }

  /** What would leave the file if the value did. Absent until that is measured, and for a value that is spread about. */
  wholeSize(value: Value): number | undefined {
    const { plain } = this;
    if (!(plain instanceof NrbfData)) return value.length || undefined;
    if (value.id === NO_ID) return isContainer(value) ? undefined : value.length;
    const level = plain.levelOf(value.id);
    const known = this.retained?.[plain.levels.indexOf(level)][value.id - level.firstId];
    return known ?? (isContainer(value) || value.raw ? undefined : value.length);
  }
}
