import { IntColumn } from '../../../bytes/columns';
import { HASH_SEED, HashTable, mixHash } from '../../../bytes/hash-table';

/** The entry of an id that has been referred to but not defined. Any other entry is a record number plus one. */
const AWAITED = -1;

/** What was known of an id when a record defined it. */
export const enum Definition {
  /** Nothing. */
  New,
  /** A reference had named it. */
  Awaited,
  /** Another record had defined it. */
  Taken,
}

/** A map from a stream and an id to an entry, for ids too scattered for an array. */
export class SparseIds {
  private readonly table = new HashTable();
  private readonly streams = new IntColumn();
  private readonly ids = new IntColumn();
  private readonly entries = new IntColumn();

  get size(): number {
    return this.table.size;
  }

  /** 0 where there is no entry. */
  get(stream: number, id: number): number {
    const item = this.find(stream, id);
    return item < 0 ? 0 : this.entries.get(item);
  }

  set(stream: number, id: number, entry: number): void {
    const item = this.find(stream, id);
    if (item >= 0) {
      this.entries.set(item, entry);
      return;
    }
    this.table.add(hashId(stream, id), this.ids.length);
    this.streams.push(stream);
    this.ids.push(id);
    this.entries.push(entry);
  }

  /** Clears the entries of the stream that was set last. */
  clear(stream: number): void {
    for (let item = this.ids.length - 1; item >= 0 && this.streams.get(item) === stream; item--)
      this.entries.set(item, 0);
  }

  private find(stream: number, id: number): number {
    return this.table.find(
      hashId(stream, id),
      (item) => this.ids.get(item) === id && this.streams.get(item) === stream,
    );
  }
}

function hashId(stream: number, id: number): number {
  return mixHash(mixHash(mixHash(HASH_SEED, stream), id), 0);
}

/**
 * Object ids to record numbers, for each stream. Writers count ids up from 1, so they index an array;
 * an id that the bytes read so far cannot account for goes to a hash table.
 */
export class ObjectIds {
  /** Ids that the current stream refers to and has not defined. */
  awaited = 0;
  /** The highest id that may enter the array; the index pass raises it as it reads. */
  denseLimit = 0;
  private readonly dense = new IntColumn();
  /** Where each stream's ids start in `dense`. */
  private readonly bases = new IntColumn();
  private readonly sparse = new SparseIds();
  private base = 0;
  private stream = -1;

  beginStream(): void {
    this.base = this.dense.length;
    this.bases.push(this.base);
    this.stream++;
    this.awaited = 0;
  }

  dropStream(): void {
    this.dense.truncate(this.base);
    this.sparse.clear(this.stream);
    this.bases.truncate(this.stream);
    this.stream--;
  }

  /** An id that is taken stays with its first owner. */
  define(id: number, record: number): Definition {
    const entry = this.entry(id);
    if (entry > 0) return Definition.Taken;
    this.setEntry(id, record + 1);
    if (entry !== AWAITED) return Definition.New;
    this.awaited--;
    return Definition.Awaited;
  }

  /** Returns whether the id is new. */
  refer(id: number): boolean {
    if (this.entry(id) !== 0) return false;
    this.awaited++;
    this.setEntry(id, AWAITED);
    return true;
  }

  /** The record with this id, or -1. */
  find(stream: number, id: number): number {
    const base = this.bases.get(stream);
    const end = stream === this.stream ? this.dense.length : this.bases.get(stream + 1);
    let entry = id >= 0 && id < end - base ? this.dense.get(base + id) : 0;
    if (entry === 0 && this.sparse.size > 0) entry = this.sparse.get(stream, id);
    return entry > 0 ? (entry - 1) | 0 : -1;
  }

  private entry(id: number): number {
    const entry = id >= 0 && id < this.dense.length - this.base ? this.dense.get(this.base + id) : 0;
    return entry === 0 && this.sparse.size > 0 ? this.sparse.get(this.stream, id) : entry;
  }

  private setEntry(id: number, entry: number): void {
    if (id < 0 || id > this.denseLimit) {
      this.sparse.set(this.stream, id, entry);
      return;
    }
    if (this.base + id >= this.dense.length) this.dense.growTo(this.base + id + 1);
    this.dense.set(this.base + id, entry);
  }
}
