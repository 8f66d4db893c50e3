import type { Task } from '../../bytes/task';
import { childAt, countOf } from '../../data/children';
import type { Hit, OnHit } from '../../data/hit';
import { missing } from '../../data/make';
import { resolveIfThere } from '../../data/path';
import { preview } from '../../data/previews';
import { ROOT, stepTo } from '../../data/steps';
import type { Container, Data, Value } from '../../data/value';
import type { MemberLabel, SizeTree, TypeLabel } from '../treemap/size-tree';

/** A value with the path to it. `step` is its position in its parent, or the text of that step. */
export interface Located {
  value: Value;
  parent?: Located;
  step: number | string;
}

/** The values of any data in which a value's bytes include those of its children, as a tree of sizes. */
export class ValueSizeTree implements SizeTree<Located> {
  constructor(private readonly data: Data) {}

  root(): Located {
    return { value: this.data.root, step: ROOT };
  }

  *find(path: string[]): Task<Located | undefined> {
    let found = this.root();
    for (const step of path) {
      const child = yield* childByStep(found, step);
      if (!child) return undefined;
      found = child;
    }
    return found;
  }

  describe(located: Located): ReturnType<SizeTree<Located>['describe']> {
    const { value, parent, step } = located;
    const steps = stepsTo(located, stepOf);
    const name = parent?.value.kind === 'object' && typeof step === 'number' ? parent.value.names[step] : undefined;
    const place = { layer: value.layer, offset: value.offset, length: value.length };
    return {
      label: name ?? steps.at(-1)?.replace(/^\./, '') ?? ROOT,
      path: ROOT + steps.join(''),
      steps: stepsTo(located, zoomStepOf),
      place,
    };
  }

  bytesOf({ value }: Located): number {
    return wholeBytesOf(value);
  }

  typeOf({ value }: Located): TypeLabel {
    return value.type;
  }

  hasChildren({ value }: Located): boolean {
    return isDivisible(value) && !value.isFlat && countOf(value) > 0;
  }

  *children(parent: Located): Iterable<Located> {
    const total = this.hasChildren(parent) ? positionsIn(parent.value) : 0;
    for (let step = 0; step < total; step++) yield childOf(parent, step);
  }

  eachChild(parent: Located, visit: (child: Located) => void): void {
    const total = this.hasChildren(parent) ? positionsIn(parent.value) : 0;
    for (let step = 0; step < total; step++) visit(childOf(parent, step));
  }

  memberOf({ value: container }: Located, { value, step }: Located): MemberLabel | undefined {
    if (typeof step !== 'number' || container.kind !== 'object') return undefined;
    return { name: container.names[step], type: value.type.shortName };
  }

  listNode(located: Located, onHit: OnHit): void {
    onHit(hitOf(located));
  }

  listMember(parent: Located, member: string, onHit: OnHit): void {
    const position = parent.value.kind === 'object' ? parent.value.names.indexOf(member) : -1;
    if (position >= 0) onHit(hitOf(childOf(parent, position)));
  }
}

/** Whether its bytes divide among its children. Those of an MP3 frame's row do not: its members only describe it. */
export function isDivisible(value: Value): value is Container {
  if (value.kind === 'object') return !value.digest;
  return value.kind === 'map' || (value.kind === 'list' && !value.isDerived);
}

/** In a map, each key and each value has a position. */
export function positionsIn(value: Value): number {
  if (!isDivisible(value)) return 0;
  return value.kind === 'map' ? 2 * value.count : countOf(value);
}

export function wholeBytesOf(value: Value): number {
  return value.kind === 'list' && value.isDerived ? 0 : (value.wholeBytes ?? value.length);
}

export function childOf(parent: Located, step: number): Located {
  const container = parent.value as Container;
  const value = childAt(container, step);
  // The names of a file's parts are written in its wrapper, and not among these bytes.
  const isPartName = container.kind === 'map' && container.parts && step % 2 === 0;
  return { value: isPartName ? missing({ ...value, length: 0 }, '') : value, parent, step };
}

export function hitOf(located: Located): Hit {
  const { layer, offset, length } = located.value;
  return { layer, offset, length, label: ROOT + stepsTo(located, stepOf).join(''), detail: preview(located.value) };
}

function stepsTo(located: Located, spell: (parent: Value, step: Located['step']) => string): string[] {
  const steps: string[] = [];
  for (let at = located; at.parent; at = at.parent) steps.push(spell(at.parent.value, at.step));
  return steps.reverse();
}

function stepOf(parent: Value, step: Located['step']): string {
  return typeof step === 'string' ? step : stepTo(parent as Container, step);
}

/** A map may have a key twice, so the entry's position goes with it. */
function zoomStepOf(parent: Value, step: Located['step']): string {
  return stepOf(parent, step) + (parent.kind === 'map' && typeof step === 'number' ? `@${step}` : '');
}

/** At the position where it was, if the same step still leads there, and else wherever the step leads. */
function* childByStep(parent: Located, zoomStep: string): Task<Located | undefined> {
  const [, step = zoomStep, digits] = /^(.*)@(\d+)$/s.exec(zoomStep) ?? [];
  const position = Number(digits);
  if (position < positionsIn(parent.value) && stepOf(parent.value, position) === step) return childOf(parent, position);
  const resolved = yield* resolveIfThere(parent.value, ROOT + step);
  return resolved && { value: resolved.value, parent, step };
}
