import { HASH_SEED, HashTable, mixHash } from '../../../bytes/hash-table';
import { UNITS_STARTED } from '../../../dotnet/heap/heap-model';
import { LengthTally } from '../../../dotnet/heap/length-tally';
import { HeadLength } from '../../../size/serializers/binary-formatter/record-heads';
import type { RecordIndex } from '../records/record-index';

/** The multiplier of the 32-bit FNV-1a hash. */
const FNV_PRIME = 0x01000193;

/** Measures every string, and finds by hashing those that a stream stores more than once. */
export class StringCensus {
  /** In UTF-16 units. */
  readonly all = new LengthTally();
  /** The repeats outside foreign classes, which the user's own code could replace with one shared string. */
  readonly shareable = { lengths: new LengthTally(), wastedBytes: 0 };
  repeatCount = 0;
  wastedBytes = 0;
  /** For the first string with each text, how many more there are. */
  readonly copies: Int32Array;
  /** The length of the last string that was added, in UTF-16 units. */
  units = 0;
  /** Texts are compared by two 32-bit hashes, not read again. About one in 2^64 pairs matches wrongly. */
  private secondHash: Int32Array;
  private table: HashTable;
  /** The argument of `hasWantedHash`. It is a field so that no closure is made for each string. */
  private wantedHash = 0;
  private readonly hasWantedHash = (record: number): boolean => this.secondHash[record] === this.wantedHash;

  constructor(private readonly index: RecordIndex) {
    this.copies = new Int32Array(index.count);
    this.secondHash = new Int32Array(index.count);
    this.table = new HashTable(index.shapes.string.instances);
  }

  /** Returns the first string in the stream that has the same text. */
  add(record: number, offset: number, length: number, recordLength: number, stream: number): number {
    const { bytes } = this.index;
    let first = mixHash(HASH_SEED, stream);
    let second = ~HASH_SEED ^ length;
    let units = 0;
    for (let at = offset; at < offset + length; at++) {
      const byte = bytes.u8(at);
      first = Math.imul(first ^ byte, FNV_PRIME);
      second = mixHash(second, byte);
      units += UNITS_STARTED[byte];
    }
    this.units = units;
    this.all.add(units);
    const hash = mixHash(mixHash(first, 0), length);
    this.wantedHash = second;
    const original = this.table.find(hash, this.hasWantedHash);
    if (original < 0) {
      this.secondHash[record] = second;
      this.table.add(hash, record);
      return record;
    }
    this.copies[original]++;
    this.repeatCount++;
    this.wastedBytes += wasteOf(recordLength);
    return original;
  }

  /** Frees what only `add` needs. */
  dropHashes(): void {
    this.secondHash = new Int32Array(0);
    this.table = new HashTable();
  }

  /** For the string that was added last. */
  addShareable(recordLength: number): void {
    this.shareable.lengths.add(this.units);
    this.shareable.wastedBytes += wasteOf(recordLength);
  }
}

/** What a repeated string's record takes beyond the reference that could stand for it. */
export function wasteOf(recordLength: number): number {
  return recordLength - HeadLength.Reference;
}
