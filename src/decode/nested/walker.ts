import { Bytes } from '../../bytes/bytes';
import { count, hex } from '../../bytes/format';
import { cutShort } from '../fields';
import { Damage } from '../problems';
import { type Extent, type OpenContainer, SparseIndex } from './sparse-index';
import { isContainerToken, leafLength, type Syntax, type Token } from './syntax';

const MAX_DEPTH = 100_000;

/** No two containers start at one byte, so the index needs no type to tell them apart. */
export type NestedIndex = SparseIndex<undefined>;

class OpenToken implements OpenContainer<undefined> {
  readonly type = undefined;
  token!: Token;
  start = 0;
  begun = 0;
  childStart = 0;
  extent?: Extent<undefined> = undefined;
  /** How many children it has, and where they end; Infinity for what it does not say. */
  children = 0;
  contentEnd = 0;
  /** No child may reach past this. */
  limit = 0;
}

/** Finds where a value ends, on an explicit stack. */
export class NestedWalker {
  offset = 0;
  depth = 0;
  /** Entries from `depth` on are spare. */
  readonly stack: OpenToken[] = [];
  /** How many values it has passed since `start`. */
  values = 0;

  /** Only the walker that builds the index has one. */
  constructor(
    private readonly bytes: Bytes,
    private readonly syntax: Syntax,
    private readonly index?: NestedIndex,
  ) {}

  start(offset: number, end: number): void {
    this.offset = offset;
    this.depth = 0;
    this.values = 0;
    const token = this.syntax.token(this.bytes, offset, end);
    if (token.kind === 'terminator') throw new Damage(offset, 'This ends a list or a map, and none is open.');
    this.enter(token, end);
  }

  /** Goes on until the value is done, which it returns, or past `pauseAt`. After `Damage`, `offset` is where the bad value starts. */
  walk(pauseAt: number): boolean {
    while (this.depth > 0) {
      const open = this.stack[this.depth - 1];
      const { offset } = this;
      if (open.begun === open.children || offset === open.contentEnd) {
        this.close(open);
        continue;
      }
      if (offset >= pauseAt) return false;
      if (offset >= open.limit)
        throw new Damage(offset, `Cut short: the ${open.token.type} at ${hex(open.start)} has no end.`);
      const token = this.syntax.token(this.bytes, offset, open.limit);
      if (token.kind === 'terminator') {
        this.terminate(open, token);
        continue;
      }
      this.enter(token, open.limit);
      open.childStart = offset;
      open.begun++;
    }
    return true;
  }

  /** Moves `offset` only if it succeeds. */
  private enter(token: Token, limit: number): void {
    const { offset } = this;
    const isContainer = isContainerToken(token);
    const length = isContainer ? token.headLength : leafLength(token);
    if (length > limit - offset) throw cutShort(`this ${token.type}`, offset, length, limit);
    if (!(length > 0)) throw new Damage(offset, `This ${token.type} has no length that could be.`);
    if (isContainer) this.push(token, limit);
    this.offset += length;
    this.values++;
  }

  private push(token: Token, limit: number): void {
    const { offset, stack, depth } = this;
    if (depth === MAX_DEPTH) throw new Damage(offset, `Values are nested more than ${count(MAX_DEPTH)} deep.`);
    const contentEnd = offset + token.headLength + (token.contentLength ?? Infinity);
    // A file that is cut off still has its first children, but a length that overruns its parent is wrong.
    if (contentEnd > limit && contentEnd < Infinity && depth > 0 && limit === stack[depth - 1].contentEnd)
      throw new Damage(offset, `This ${token.type} is longer than the ${stack[depth - 1].token.type} that holds it.`);
    if (depth === stack.length) stack.push(new OpenToken());
    const open = stack[depth];
    open.token = token;
    open.start = offset;
    open.begun = 0;
    open.extent = undefined;
    open.children = (token.count ?? Infinity) * (token.kind === 'map' ? 2 : 1);
    open.contentEnd = contentEnd;
    open.limit = Math.min(limit, contentEnd);
    this.depth++;
  }

  private terminate(open: OpenToken, { headLength }: Token): void {
    if (open.children < Infinity || open.contentEnd < Infinity)
      throw new Damage(this.offset, `This ends the ${open.token.type} at ${hex(open.start)} too early.`);
    this.close(open, headLength);
  }

  private close(open: OpenToken, terminatorLength = 0): void {
    const { offset } = this;
    const { token, begun, children, contentEnd } = open;
    if (token.kind === 'map' && begun % 2 === 1)
      throw new Damage(offset, `The last key of this ${token.type} has no value.`);
    if (children < Infinity && contentEnd < Infinity && (begun !== children || offset !== contentEnd))
      throw new Damage(offset, `The count and the length of the ${token.type} at ${hex(open.start)} disagree.`);
    this.offset += terminatorLength;
    this.depth--;
    this.index?.close(open, this.offset, this.depth);
  }
}
