import { lastAtMost } from '../../bytes/columns';

import type { Part } from './layout';
import type { Frame, Walker } from './walker';

/** The index takes note this often. A value that is shorter is walked again when it is asked for. */
export const BYTES_PER_MARK = 1024;

/** A long list or object. */
export interface Extent {
  part: Part;
  start: number;
  /** Absent while it is being read, and where damage ends it. */
  end?: number;
  begun: number;
  /** Of a list: some of its items, and where they start. */
  landmarks?: { items: number[]; starts: number[] };
}

/** The index of a file with a layout: only what is long, in the order of its start. */
export class Extents {
  /** Everything before it has been read. */
  frontier = 0;
  private readonly all: Extent[] = [];
  /** The frames below this depth have not moved since the last mark. */
  private settled = 0;

  get count(): number {
    return this.all.length;
  }

  find(part: Part, start: number): Extent | undefined {
    const { all } = this;
    for (let i = lastAtMost(all.length, (at) => all[at].start, start); all[i]?.start === start; i--)
      if (all[i].part === part) return all[i];
    return undefined;
  }

  /** Notes where the walker's open frames are. */
  mark({ frames, depth, offset }: Walker): void {
    for (let level = Math.max(0, Math.min(this.settled, depth) - 1); level < depth; level++) {
      const frame = frames[level];
      const { part, start, begun, childStart } = frame;
      if (!frame.extent) this.all.push((frame.extent = { part, start, begun }));
      frame.extent.begun = begun;
      if (part.kind !== 'list' || part.item.width > 0 || begun < 2 || childStart < 0) continue;
      const { items, starts } = (frame.extent.landmarks ??= { items: [], starts: [] });
      if (items.at(-1) === begun - 1) continue;
      items.push(begun - 1);
      starts.push(childStart);
    }
    this.settled = depth;
    this.frontier = offset;
  }

  /** `depth` frames stay open. */
  close({ extent, begun }: Frame, end: number, depth: number): void {
    if (depth < this.settled) this.settled = depth;
    if (!extent) return;
    if (end - extent.start < BYTES_PER_MARK && this.all.at(-1) === extent) this.all.pop();
    else Object.assign(extent, { end, begun });
  }
}
