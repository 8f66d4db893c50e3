import type { Bytes } from '../../bytes/bytes';
import { count, plural } from '../../bytes/format';
import { BYTES_PER_STEP, progress, type Task } from '../../bytes/task';
import { treeData } from '../../data/parts';
import { memberStep, ROOT } from '../../data/steps';
import type { Data } from '../../data/value';
import { BYTES_PER_NOTE, SparseIndex } from '../../decode/nested/sparse-index';
import { type Children, gap, listOf, type Node } from '../../decode/node';
import { Damage, type Problem, Problems } from '../../decode/problems';
import type { Guess } from '../format';
import { LayoutValues } from './data';
import type { Layout, Part } from './layout';
import { type Piece, Pieces } from './pieces';
import { LayoutTree } from './tree';
import { Walker } from './walker';

/** The sparse index has an extent for each long list or object, so this bounds its memory. */
const MAX_EXTENTS = 4_000_000;
const MAX_STEPS_NAMED = 12;
const LEFT_OVER = 'Left over';

/** A file read as BinaryReader would read the types of a layout. */
export class LayoutFile {
  readonly guess?: Guess;
  readonly problems = new Problems();
  readonly pieces: Pieces;
  private readonly extents = new SparseIndex<Part>((part) => part.kind === 'list' && part.item.width === 0);
  private readonly walker: Walker;
  private readonly noticed = new Set<Part>();
  private hasRoot = false;
  private isIndexed = false;
  /** Why reading stopped early. */
  private stop?: string;

  constructor(
    private readonly bytes: Bytes,
    readonly layout: Layout,
  ) {
    const { extents } = this;
    const pieces = new Pieces(bytes, layout.root, extents);
    this.pieces = pieces;
    if (layout.isGuess)
      this.guess = {
        strength: 'fair',
        reason: `ByteLens proposed ${layout.where}, and its first line still calls it a guess.`,
      };
    this.walker = new Walker(bytes, {
      valueOf: (field, parent, offsets) => pieces.valueOf(field, parent, offsets),
      closed: (open, end) => extents.close(open, end, this.walker.depth),
      noticed: (part, problem) => this.notice(part, problem),
    });
  }

  get frontier(): number {
    return this.isIndexed ? this.bytes.length : this.extents.frontier;
  }

  /** Absent where not even its start could be read. */
  get rootPiece(): Piece | undefined {
    return this.hasRoot ? this.pieces.at(this.layout.root, 0) : undefined;
  }

  *index(): Task<void> {
    const { bytes, walker, extents, problems, layout } = this;
    for (const doubt of layout.doubts) problems.warn(0, doubt);
    try {
      walker.start(layout.root, 0);
      this.hasRoot = true;
      this.pieces.rootOffsets = walker.stack[0]?.offsets ?? [];
      let pauseAt = BYTES_PER_STEP;
      let isDone = false;
      while (!isDone) {
        extents.note(walker);
        if (walker.offset >= pauseAt) {
          pauseAt = walker.offset + BYTES_PER_STEP;
          yield progress('Indexing', walker.offset, bytes.length);
        }
        if (extents.count > MAX_EXTENTS)
          walker.refuse(`More than ${count(MAX_EXTENTS)} lists and objects are over 1 KiB each, which is the limit.`);
        isDone = walker.walk(walker.offset + BYTES_PER_NOTE);
      }
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      this.stop = `${this.currentLocation()}: ${error.message}`;
      problems.error(error.offset, this.stop);
      walker.backOut();
    }
    extents.note(walker);
    const left = bytes.length - walker.offset;
    if (left > 0 && !this.stop)
      problems.warn(
        walker.offset,
        `${plural(left, 'byte is', 'bytes are')} left over after ${layout.root.type.simpleName}.`,
      );
    this.isIndexed = true;
  }

  root(): Children {
    const { rootPiece, bytes, layout, stop } = this;
    const end = this.extents.frontier;
    const nodes: Node[] = [];
    if (rootPiece?.length) {
      const node = new LayoutTree(this.pieces).node(
        layout.root.type.simpleName,
        rootPiece,
        `Declared at ${layout.where}`,
      );
      nodes.push({ ...node, opens: true });
    }
    if (this.isIndexed && end < bytes.length)
      nodes.push(
        gap(stop ? 'Not decoded' : LEFT_OVER, end, bytes.length, stop ?? 'The layout ends before these bytes'),
      );
    return listOf(nodes);
  }

  values(layer: number): Data {
    const { rootPiece, bytes } = this;
    const values = new LayoutValues(this.pieces, layer);
    const end = this.extents.frontier;
    const rest = end < bytes.length ? [{ name: LEFT_OVER, offset: end, length: bytes.length - end }] : [];
    return treeData(rootPiece ? values.of(rootPiece) : values.unread(0), bytes.length, () => rest);
  }

  summary(): [string, string][] {
    const { root, where, ignored } = this.layout;
    const rows: [string, string][] = [
      ['Type', `${root.type.shortName}, at ${where}`],
      ['Read', `${count(this.extents.frontier)} of ${plural(this.bytes.length, 'byte')}`],
    ];
    return ignored.length > 0 ? [...rows, ['Ignored attributes', ignored.join(', ')]] : rows;
  }

  /** Reports only the first problem of each member, since a layout that is wrong in one row is wrong in all. */
  private notice(part: Part, problem: Problem): void {
    if (this.noticed.has(part)) return;
    this.noticed.add(part);
    const isRepeated =
      problem.severity === 'warning' &&
      this.walker.stack.slice(0, this.walker.depth).some((open) => open.type.kind === 'list');
    this.problems.add({
      ...problem,
      message: `${this.currentLocation()}: ${problem.message}${isRepeated ? ' Only the first such item is listed.' : ''}`,
    });
  }

  /** The path of the value that is being read, and the line of its member. */
  private currentLocation(): string {
    const stack = this.walker.stack.slice(0, this.walker.depth);
    const steps = stack.slice(-MAX_STEPS_NAMED).map(({ type: part, begun }) => {
      if (part.kind === 'object') return part.members[begun - 1].name ? memberStep(part.names[begun - 1]) : '';
      return part.shows === 'map' ? `[#${begun - 1}]` : `[${begun - 1}]`;
    });
    const where = stack
      .map(({ type: part, begun }) => (part.kind === 'object' ? part.members[begun - 1].where : ''))
      .findLast(Boolean);
    return `${ROOT}${stack.length > MAX_STEPS_NAMED ? '…' : ''}${steps.join('')} (${where ?? this.layout.where})`;
  }
}
