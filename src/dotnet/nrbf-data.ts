import { covers } from '../bytes/span';
import { map, text, written } from '../data/make';
import { type Data, type Entry, NO_ID, type Value } from '../data/value';
import type { Node } from '../decoders/node';
import type { NrbfDecoding } from '../decoders/nrbf/decoding';
import type { RecordIndex } from '../decoders/nrbf/record-index';
import { Item, Slots } from '../decoders/nrbf/slots';
import { ObjectGraph } from './graph';
import { heldRecord } from './held';
import { StoredValues } from './stored-values';

/** The streams of a file as data. */
export class NrbfData implements Data {
  readonly root: Value;
  readonly inputBytes: number;
  readonly idCount: number;
  private readonly values: StoredValues;

  constructor(
    private readonly decoding: NrbfDecoding,
    private readonly layer: number,
  ) {
    const { records } = decoding;
    const graph = new ObjectGraph(records);
    const values = (this.values = new StoredValues(graph, layer));
    this.inputBytes = records.bytes.length;
    this.idCount = records.count;
    const whole = written({ layer, offset: 0, length: this.inputBytes });
    const stream = (i: number): Entry => ({
      key: text(whole, decoding.streamName(i)),
      value: values.of(graph.root(i)),
    });
    this.root =
      records.streams.length === 1
        ? stream(0).value
        : { ...map(whole, records.streams.length, stream, () => -1), parts: 'numbered' };
  }

  byId(id: number): Value {
    return this.values.of(heldRecord(this.decoding.records, id));
  }

  ownerAt(layer: number, offset: number): number {
    return layer === this.layer ? outermostAt(this.decoding.records, offset) : NO_ID;
  }

  leftovers(): Iterable<Node> {
    return this.decoding.otherBytes();
  }
}

/** The record of a stream itself that holds the byte, or -1. */
function outermostAt(index: RecordIndex, offset: number): number {
  const record = index.recordAt(offset);
  if (record < 0) return -1;
  const slots = new Slots(index).open(index.streams.get(index.streamOf(record)));
  slots.seekOffset(offset);
  return slots.kind === Item.Nested && covers(slots, offset) ? slots.nested : -1;
}
