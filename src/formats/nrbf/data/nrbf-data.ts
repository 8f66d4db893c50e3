import { lastAtMost } from '../../../bytes/columns';
import { covers } from '../../../bytes/span';
import { partsOf } from '../../../data/parts';
import { type Data, NO_ID, type Value } from '../../../data/value';
import type { Node } from '../../../decode/node';
import type { Resource } from '../../../dotnet/resources/resources';
import type { NrbfFile } from '../records/nrbf-file';
import type { RecordIndex } from '../records/record-index';
import { Item, Slots } from '../records/slots';
import { Findings } from './findings';
import { graphOf } from './graph-of';
import { heldRecord } from './held';
import type { NestedStreams } from './nested-streams';
import { PlainValues } from './plain-values';
import { StoredValues } from './stored-values';

export interface NrbfInput {
  decoding: NrbfFile;
  layer: number;
  nested: readonly NestedStreams[];
  /** For a `.resx` or `.resources` file, its entries that are plain bytes. */
  resources?: readonly Resource[];
}

/** `stored` keeps to the objects' members, as an export does by default. `plain` is what the Objects view shows. */
export type Dialect = 'stored' | 'plain';

/** The streams of a file as data. An id is a record's number, counted on through the levels of nested streams. */
export class NrbfData implements Data {
  readonly root: Value;
  readonly rootName?: string;
  readonly inputBytes: number;
  readonly treeWeight?: number;
  readonly idCount: number;
  /** Outermost first. */
  readonly levels: readonly StoredValues[];

  constructor(
    private readonly input: NrbfInput,
    dialect: Dialect,
  ) {
    const { decoding, nested } = input;
    const indexes = [decoding.records, ...nested.map(({ index }) => index)];
    this.inputBytes = decoding.records.bytes.length;
    if (indexes.every(({ isTree }) => isTree))
      this.treeWeight = indexes.reduce((sum, index) => sum + weightOf(index), this.inputBytes);
    this.idCount = indexes.reduce((sum, index) => sum + index.count, 0);
    this.levels = this.makeLevels(indexes, dialect);
    this.root = this.rootOf(dialect);
    if (decoding.records.streams.length === 1) this.rootName = decoding.givenName(0);
  }

  /** The level that an id belongs to. */
  levelOf(id: number): StoredValues {
    let depth = this.levels.length - 1;
    while (this.levels[depth].firstId > id) depth--;
    return this.levels[depth];
  }

  byId(id: number): Value {
    const values = this.levelOf(id);
    return values.of(heldRecord(values.graph.index, id - values.firstId));
  }

  ownerAt(layer: number, offset: number): number {
    if (layer !== this.input.layer) return NO_ID;
    const owners = this.levels.map(({ graph, firstId }) => {
      const record = outermostAt(graph.index, offset);
      return record < 0 ? NO_ID : firstId + record;
    });
    return Math.max(...owners);
  }

  leftovers(): Iterable<Node> {
    return this.input.decoding.otherBytes();
  }

  /** Goes from the innermost level outwards, since each level needs the one inside it. */
  private makeLevels(indexes: RecordIndex[], dialect: Dialect): StoredValues[] {
    const { decoding, layer, nested } = this.input;
    const findings = new Findings(decoding.problems);
    const levels: StoredValues[] = [];
    let firstId = this.idCount;
    let innerValues: PlainValues | undefined;
    for (let depth = nested.length; depth >= 0; depth--) {
      const graph = graphOf(indexes[depth]);
      firstId -= graph.index.count;
      if (dialect === 'stored') {
        levels.unshift(new StoredValues(graph, layer, firstId));
        continue;
      }
      const inner = innerValues && { values: innerValues, streamIn: nested[depth].streamIn };
      innerValues = new PlainValues(graph, layer, firstId, findings, inner);
      levels.unshift(innerValues);
    }
    return levels;
  }

  /** A single stream's root object, or else a map of the file's parts: its streams, and then its resources. */
  private rootOf(dialect: Dialect): Value {
    const { decoding, layer } = this.input;
    const [values] = this.levels;
    const streams = decoding.records.streams.length;
    const resources = dialect === 'plain' ? this.input.resources : undefined;
    const at = (i: number): Value =>
      i < streams || !resources ? values.of(values.graph.root(i)) : resources[i - streams].value();
    if (streams === 1 && !resources) return at(0);
    const nameOf = (i: number): string =>
      i < streams || !resources ? decoding.streamName(i) : resources[i - streams].name;
    const indexAt = (offset: number): number => {
      const resource = resources?.findIndex(({ place }) => covers(place, offset)) ?? -1;
      return resource < 0 ? -1 : streams + resource;
    };
    const isNamed = resources !== undefined || (dialect === 'plain' && decoding.hasNames);
    const whole = { layer, offset: 0, length: this.inputBytes };
    return partsOf(whole, isNamed ? 'named' : 'numbered', streams + (resources?.length ?? 0), nameOf, at, indexAt);
  }
}

/** The top-level record, which is inside no other, that holds the byte, or -1. */
function outermostAt(index: RecordIndex, offset: number): number {
  const stream = lastAtMost(index.streams.length, (i) => index.offset(index.streams.get(i)), offset);
  if (stream < 0) return -1;
  const slots = new Slots(index).open(index.streams.get(stream));
  slots.seekOffset(offset);
  return slots.kind === Item.Nested && covers(slots, offset) ? slots.nested : -1;
}

/** What is written out beyond the file's own bytes: each object repeats the names of its class. */
function weightOf({ shapes, impliedSize }: RecordIndex): number {
  let weight = impliedSize;
  for (const { instances, name, members } of shapes.all) {
    const namesLength = members.reduce((length, member) => length + member.name.length, name.length);
    weight += instances * namesLength;
  }
  return weight;
}
