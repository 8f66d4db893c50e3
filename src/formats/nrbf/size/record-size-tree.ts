import { IntColumn } from '../../../bytes/columns';
import { completed, type Task } from '../../../bytes/task';
import type { OnHit } from '../../../data/hit';
import { propertyName, shortTypeName } from '../../../dotnet/type-names';
import type { MemberLabel, SizeTree, TypeLabel } from '../../../size/treemap/size-tree';
import { RecordSearch } from '../record-search';
import { RecordIndex } from '../records/record-index';
import { isEnum, perShape } from '../records/shapes';
import { Slots } from '../records/slots';
import type { Measurement } from './measured-streams';
import { Retention } from './retention';
import type { Weights } from './weights';

const ALL_STREAMS: TypeLabel = { name: '', shortName: '' };
/** A record that lies deeper than this, or that nothing refers to, is named by its number. */
const MAX_STEPS = 200;

/** The dominator tree of the records, for the treemap. A collection's items stand in place of its backing array. */
export class RecordSizeTree implements SizeTree<number> {
  private readonly index: RecordIndex;
  private readonly slots: Slots;
  private readonly members = perShape(({ members }) =>
    members.map(({ name, typeName }) => ({ name: propertyName(name), type: shortTypeName(typeName) })),
  );

  constructor(
    private readonly measurement: Measurement,
    private readonly weights: Weights,
    private readonly layer: number,
    private readonly search: RecordSearch,
  ) {
    this.index = measurement.graph.index;
    this.slots = new Slots(this.index);
  }

  private get retention(): Retention {
    return this.measurement.retention;
  }

  /** The root object where there is one stream, and else the node above all streams. */
  root(): number {
    const { tree } = this.retention;
    let topRecords = 0;
    tree.eachChild(tree.top, () => {
      topRecords++;
    });
    return topRecords === 1 && this.index.root(0) >= 0 ? this.index.root(0) : tree.top;
  }

  /** The first step gives a stream or a record by its number, and each later one a member or an element. */
  find([first, ...steps]: string[]): Task<number | undefined> {
    if (first === undefined) return completed(this.retention.tree.top);
    let record = this.numbered(first);
    for (const step of steps) {
      if (record === undefined) break;
      record = this.childAt(record, step);
    }
    return completed(record);
  }

  describe(record: number): ReturnType<SizeTree<number>['describe']> {
    const { retention, layer } = this;
    if (record === retention.tree.top)
      return { label: 'File', path: '', steps: [], place: { layer, offset: 0, length: 1 } };
    const place = { layer, ...this.index.span(record) };
    return { label: retention.label(record), path: retention.path(record), steps: this.stepsTo(record), place };
  }

  bytesOf(record: number): number {
    return this.weights.retained[record];
  }

  typeOf(record: number): TypeLabel {
    return record === this.retention.tree.top ? ALL_STREAMS : this.index.shape(record);
  }

  hasChildren(record: number): boolean {
    return this.retention.tree.hasChildren(record);
  }

  *children(record: number): Iterable<number> {
    const children = new IntColumn();
    this.eachChild(record, (child) => children.push(child));
    for (let i = 0; i < children.length; i++) yield children.get(i);
  }

  eachChild(record: number, visit: (child: number) => void): void {
    this.retention.eachPart(record, visit);
  }

  memberOf(parent: number, child: number): MemberLabel | undefined {
    const members = this.membersOf(parent);
    return members.length > 0 ? members[this.retention.tree.paths.slotIn(parent, child)] : undefined;
  }

  eachInlineMember(record: number, visit: (member: MemberLabel, bytes: number) => void): void {
    this.eachSlot(record, (member, slots) => visit(member, this.weights.slotBytes(slots)));
  }

  isAtomic(record: number): boolean {
    return isEnum(this.index.shape(record));
  }

  listNode(record: number, onHit: OnHit): void {
    onHit(this.search.recordHit(record));
  }

  listMember(record: number, name: string, onHit: OnHit): void {
    this.eachSlot(record, (member, slots) => {
      if (member.name === name) onHit(this.search.slotHit(record, slots));
    });
  }

  /** None for a collection, whose fields are no members to its user. */
  private membersOf(record: number): MemberLabel[] {
    const { retention } = this;
    return record === retention.tree.top || retention.isCollection(record)
      ? []
      : this.members(this.index.shape(record));
  }

  private eachSlot(record: number, visit: (member: MemberLabel, slots: Slots) => void): void {
    const members = this.membersOf(record);
    if (members.length === 0) return;
    const slots = this.slots.open(record);
    while (slots.next()) if (slots.filled > 0) visit(members[slots.slot], slots);
  }

  private stepsTo(record: number): string[] {
    const { index } = this;
    const { paths } = this.retention.tree;
    const steps: string[] = [];
    let child = record;
    while (paths.hasParent(child) && steps.length < MAX_STEPS) {
      const parent = paths.parentOf(child);
      steps.push(this.stepIn(parent, paths.slotIn(parent, child)));
      child = parent;
    }
    if (index.shape(child).kind !== 'stream') return [`record ${record}`];
    return [`stream ${index.streamOf(child)}`, ...steps.reverse()];
  }

  private stepIn(parent: number, slot: number): string {
    const { kind, members } = this.index.shape(parent);
    return kind === 'class' ? members[slot].name : String(slot);
  }

  private numbered(step: string): number | undefined {
    const { streams, count } = this.index;
    const [kind, digits] = step.split(' ');
    const number = Number(digits);
    if (kind === 'stream') return number < streams.length ? streams.get(number) : undefined;
    return number < count ? number : undefined;
  }

  private childAt(parent: number, step: string): number | undefined {
    const { edges } = this.measurement.census;
    const { kind, members } = this.index.shape(parent);
    const slot = kind === 'class' ? members.findIndex(({ name }) => name === step) : Number(step);
    for (let edge = edges.first[parent]; edge < edges.first[parent + 1]; edge++)
      if (edges.slotOf(edge) === slot) return edges.targets.get(edge);
    return undefined;
  }
}
