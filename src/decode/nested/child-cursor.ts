import { endOf, type Span } from '../../bytes/span';
import { Checkpoints } from './checkpoints';

/** Finds the children of one container by position or by offset. Going on to the next child takes one step. */
export class ChildCursor<Child extends Span> {
  private position = -1;
  private child?: Child;

  constructor(
    /** Where the first child starts. */
    readonly start: number,
    readonly count: number,
    private readonly read: (offset: number) => Child,
    private readonly checkpoints?: Checkpoints,
  ) {}

  at(position: number): Child {
    let child = this.child;
    if (!child || position < this.position || position > this.position + 1) child = this.jumpTowards(position);
    for (; this.position < position; this.position++) child = this.read(endOf(child));
    this.child = child;
    return child;
  }

  /** The last child that starts at or before `offset`, or -1. */
  indexAt(offset: number): number {
    if (offset < this.start || this.count === 0) return -1;
    const { checkpoints } = this;
    const nearest = checkpoints?.items[checkpoints.lastUpTo('offsets', offset)] ?? 0;
    let position = Math.min(this.count - 1, nearest);
    while (position + 1 < this.count && endOf(this.at(position)) <= offset) position++;
    return position;
  }

  /** Moves to the last checkpoint before the position, unless the cursor is nearer already. */
  private jumpTowards(position: number): Child {
    const { checkpoints, child } = this;
    const checkpoint = checkpoints?.lastUpTo('items', position) ?? -1;
    const nearest = checkpoints?.items[checkpoint] ?? 0;
    if (child && nearest <= this.position && this.position <= position) return child;
    this.position = nearest;
    return this.read(checkpoints?.offsets[checkpoint] ?? this.start);
  }
}
