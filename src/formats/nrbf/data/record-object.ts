import type { Span } from '../../../bytes/span';
import type { ObjectValue, Value } from '../../../data/value';
import { PRIMITIVE_WIDTHS } from '../../../dotnet/primitives';
import type { Shape } from '../records/shapes';
import { Slots } from '../records/slots';
import type { DeclaredTypes } from './declared-types';
import type { ObjectGraph } from './graph';
import { type Held, heldAt, type HeldRecord } from './held';
import { PrimitiveValue } from './scalars';

/** What an object needs in order to make values of its members. */
interface ValueSource {
  readonly graph: ObjectGraph;
  readonly layer: number;
  readonly firstId: number;
  readonly declaredTypes: DeclaredTypes;
  of(held: Held): Value;
  rawMembers(held: HeldRecord): Value;
}

/** The members of a class as data shows them: a name for each, and the slot that it is read from. */
export interface ShownMembers {
  names: readonly string[];
  slots: readonly number[];
}

/** The slot of the content that a collection's subclass has beside its own members. */
export const CONTENT = -1;

/** With more members than this, an object reads them through a cursor of its own. */
const MAX_MEMBERS_FOR_SHARED_CURSOR = 32;

/** An object whose members are read when they are asked for. */
export class RecordObject implements ObjectValue {
  readonly kind = 'object';
  readonly id: number;
  readonly type: Shape;
  readonly layer: number;
  readonly offset: number;
  readonly length: number;
  readonly reference?: Span;
  readonly names: readonly string[];
  note?: string = undefined;
  private cursor?: Slots = undefined;

  constructor(
    private readonly values: ValueSource,
    private readonly held: HeldRecord,
    private readonly shown: ShownMembers,
    private readonly content?: Value,
  ) {
    const { index } = values.graph;
    this.id = values.firstId + held.record;
    this.type = index.shape(held.record);
    this.layer = values.layer;
    this.offset = index.offset(held.record);
    this.length = index.length(held.record);
    this.reference = held.offset === this.offset ? undefined : held;
    this.names = shown.names;
  }

  get isFlat(): boolean {
    return this.type.isAllBare && !this.content;
  }

  get isTagged(): boolean {
    const { declared } = this.held;
    return declared !== undefined && !this.values.declaredTypes.isExactly(declared, this.type);
  }

  get raw(): (() => Value) | undefined {
    const showsAll = !this.content && this.names.length === this.type.members.length;
    return this.held.raw ?? (showsAll ? undefined : () => this.values.rawMembers(this.held));
  }

  at(index: number): Value {
    const { graph } = this.values;
    const slot = this.shown.slots[index];
    if (slot === CONTENT && this.content) return this.content;
    const { type, offset, held } = this;
    // The members of fixed width at the start of a record lie at known offsets, and need no cursor.
    if (slot < type.runCount[0]) {
      const primitive = type.bare[slot];
      const length = PRIMITIVE_WIDTHS[primitive];
      const at = graph.index.valuesStart(held.record, type, offset) + type.runBytes[0] - type.runBytes[slot];
      if (at + length <= offset + this.length)
        return new PrimitiveValue(graph.index.bytes, this.layer, {
          kind: 'primitive',
          offset: at,
          length,
          primitive,
          half: undefined,
          isBoxed: false,
        });
    }
    if (this.names.length <= MAX_MEMBERS_FOR_SHARED_CURSOR) return this.values.of(graph.member(held.record, slot));
    this.cursor ??= new Slots(graph.index).open(held.record);
    return this.values.of(heldAt(this.cursor, slot));
  }
}
