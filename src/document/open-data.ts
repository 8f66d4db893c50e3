import { completed, type Task } from '../bytes/task';
import { Locator } from '../data/locate';
import type { Data, Value } from '../data/value';
import type { DecodedData } from '../formats/format';
import { Content } from './content';
import { DataTree } from './data-tree';
import { Tables } from './tables';

/** Up to this many objects, whole sizes take about half a second, and are worked out without the user asking. */
const MAX_QUICK_OBJECTS = 500_000;

/** What an indexed file holds, and the views of it. */
export class OpenData {
  /** As the Objects view shows it. */
  readonly plain: Data;
  readonly tree: DataTree;
  readonly tables: Tables;
  readonly locator: Locator;
  private storedData?: Data;

  constructor(readonly decoded: DecodedData) {
    this.plain = decoded.plain;
    this.locator = new Locator(this.plain);
    this.tables = new Tables(this.plain, this.locator);
    this.tree = new DataTree(this.plain, (value, isTop) => decoded.objectOf?.(value, isTop));
  }

  /** Absent for a file that holds no data. */
  static *of(content: Content): Task<OpenData | undefined> {
    const { decoding, innermost, options } = content;
    if (!decoding?.data) return undefined;
    const layers = content.layers.map(({ bytes, wrapper }) => ({ bytes, problems: (wrapper ?? decoding).problems }));
    const decoded = yield* decoding.data({ layer: innermost, layers, isChosen: options.format !== undefined });
    return decoded && new OpenData(decoded);
  }

  /** As its members are stored. An id means the same in both. */
  get stored(): Data {
    this.storedData ??= this.decoded.stored?.() ?? this.plain;
    return this.storedData;
  }

  get hasSizes(): boolean {
    return this.decoded.retained?.isMeasured ?? true;
  }

  get isQuickToMeasure(): boolean {
    return this.plain.idCount <= MAX_QUICK_OBJECTS;
  }

  get memoryToMeasure(): number {
    return this.decoded.retained?.memoryNeeded ?? 0;
  }

  /** Adds what is wrong with the data to the file's problems. Gives whether `maxBytes` of work were enough for all. */
  check(maxBytes: number): Task<boolean> {
    return this.decoded.check?.(maxBytes) ?? completed(true);
  }

  measure(): Task<void> {
    return this.decoded.retained?.measure() ?? completed(undefined);
  }

  /** What would leave the file if the value did. Absent until that is measured, and for a value that is spread about. */
  wholeSize(value: Value): number | undefined {
    const { retained } = this.decoded;
    return retained ? retained.of(value) : (value.wholeBytes ?? value.length) || undefined;
  }
}
