import { propertyName, shortTypeName } from '../../../dotnet/type-names';
import type { RecordIndex } from '../records/record-index';
import { isEnum, perShape } from '../records/shapes';
import { Slots } from '../records/slots';
import type { Retention } from './retention';
import type { Weights } from './weights';

/** The bytes of many objects together, divided by member, and below that by type or by member again. */
export class Share {
  bytes = 0;
  count = 0;
  readonly parts = new Map<string, Share>();

  constructor(
    readonly label: string,
    readonly type: string,
  ) {}

  part(key: string, label: string, type: string): Share {
    let part = this.parts.get(key);
    if (!part) this.parts.set(key, (part = new Share(label, type)));
    return part;
  }
}

/** Receives the objects of a tile, or for the tile of a member its slots. */
export interface PlaceListener {
  recordHit(record: number): void;
  slotHit(record: number, slots: Slots): void;
}

/** Adds up objects by member, along `steps` and a few levels below their end. */
export class Crowd {
  readonly all: Share;
  private readonly cursors: Slots[] = [];
  private readonly members = perShape(({ members }) =>
    members.map(({ name, typeName }) => ({ name: propertyName(name), type: shortTypeName(typeName) })),
  );

  constructor(
    private readonly index: RecordIndex,
    private readonly retention: Retention,
    private readonly weights: Weights,
    private readonly steps: readonly string[],
    private readonly levels: number,
    type: string,
    /** Hears of what the last step leads to. */
    private readonly listener?: PlaceListener,
  ) {
    this.all = new Share('', type);
  }

  add(record: number): void {
    this.all.count++;
    this.all.bytes += this.weights.retained[record];
    if (this.steps.length === 0) this.listener?.recordHit(record);
    this.divide(record, this.all, 0);
  }

  private divide(record: number, share: Share, depth: number): void {
    const { index, retention, weights } = this;
    if (depth === this.steps.length + this.levels) return;
    const shape = index.shape(record);
    if (isEnum(shape)) return;
    const partAt = (key: string, label: string, type: string): Share | undefined =>
      depth < this.steps.length && key !== this.steps[depth] ? undefined : share.part(key, label, type);
    const listener = depth === this.steps.length - 1 ? this.listener : undefined;
    const members = retention.isCollection(record) ? [] : this.members(shape);
    const memberAt = (slot: number): Share | undefined =>
      partAt(members[slot].name, members[slot].name, members[slot].type);
    if (members.length > 0) {
      for (const slots = (this.cursors[depth] ??= new Slots(index)).open(record); slots.next();) {
        const part = slots.filled > 0 ? memberAt(slots.slot) : undefined;
        if (!part) continue;
        part.bytes += weights.slotBytes(slots);
        listener?.slotHit(record, slots);
      }
    }
    retention.eachPart(record, (child) => {
      const slot = members.length > 0 ? retention.tree.paths.slotIn(record, child) : -1;
      const { name, shortName } = index.shape(child);
      const part = slot >= 0 ? memberAt(slot) : partAt(`[${name}]`, '', shortName);
      if (!part) return;
      if (slot < 0) listener?.recordHit(child);
      part.count++;
      part.bytes += weights.retained[child];
      this.divide(child, part, depth + 1);
    });
  }
}
