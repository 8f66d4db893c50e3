import { IntColumn, OffsetColumn } from '../bytes/columns';
import type { Children, Node } from './node';

/** The tag of a segment that holds nothing known, where the others are numbered from 0. */
export const GAP = -1;

/** The top level of a file as adjacent pieces, each with a number that its decoder gives a meaning. */
export class Segments {
  /** Where the last piece ends. */
  end = 0;
  private readonly starts = new OffsetColumn();
  private readonly tags = new IntColumn();

  get count(): number {
    return this.tags.length;
  }

  /** Adds the piece from the last one's end to `end`. */
  add(tag: number, end: number): void {
    this.starts.push(this.end);
    this.tags.push(tag);
    this.end = end;
  }

  tag(index: number): number {
    return this.tags.get(index);
  }

  startOf(index: number): number {
    return this.starts.get(index);
  }

  endOf(index: number): number {
    return index + 1 < this.count ? this.starts.get(index + 1) : this.end;
  }

  indexAt(offset: number): number {
    return this.starts.floor(offset);
  }

  /** The index of the piece whose tag is `number`, where the tags from 0 up number the pieces of one kind in order. */
  withNumber(number: number): number {
    let index = number;
    let tag = this.tag(index);
    while (tag !== number) {
      // Tags rise by at most one from piece to piece, so the one that is sought is at least this far on.
      index += tag < 0 ? 1 : number - tag;
      tag = this.tag(index);
    }
    return index;
  }

  children(describe: (index: number) => Node): Children {
    const { count } = this;
    return { count, at: describe, indexAt: (offset) => Math.min(this.indexAt(offset), count - 1) };
  }
}
