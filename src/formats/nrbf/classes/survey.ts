// Infers a schema from the plain data: for each place that a value can stand in, all that is ever found there.
import { isPause, progress, type Task } from '../../../bytes/task';
import { BreadthFirstTree } from '../../../data/breadth-first-tree';
import { childAt, countOf, documentsOf, isContainer, isNull } from '../../../data/children';
import { findCycles, Graph } from '../../../data/cycles';
import { hasDistinctNames } from '../../../data/map-keys';
import { keyName } from '../../../data/text';
import {
  type Container,
  type Data,
  type ListValue,
  type MapValue,
  NO_ID,
  type ObjectValue,
  type ScalarValue,
  type Value,
} from '../../../data/value';

const MAX_LIST_NESTING = 16;

/** A member of a class, the root, or the items of the lists in another place. */
export class Place {
  hasNulls = false;
  /** One example of each type of value that has no children. */
  readonly leaves = new Map<string, Value>();
  /** The classes that are found here, each with whether it ever stands here without a `$type`. */
  readonly classes = new Map<SeenClass, boolean>();
  items?: Place;
  keys?: Place;
  values?: Place;
  /** The type name of the first list or map here. */
  containerType?: string;
  /** Whether a map here is written as a JSON object, and whether one is written as a list of entries. */
  hasNamedEntries = false;
  hasListedEntries = false;
  /** It holds something that no C# type loads. */
  isIrregular = false;

  constructor(readonly depth = 0) {}
}

export interface SeenClass {
  /** The type name in the stream, which is its `$type`; empty for a table's row. */
  name: string;
  /** What to call a class that has no name. */
  hint: string;
  members: Map<string, Place>;
}

/** Where a container's children are noted: in its class, or in the place of a list or a map. */
type Target = SeenClass | Place;

export class Survey {
  readonly root = new Place();
  readonly classes: SeenClass[] = [];
  hasCycles = false;
  /** The depth of the container that is furthest from the root. */
  depth = 0;
  hasDocuments = false;
  private readonly byName = new Map<string | Place, SeenClass>();

  constructor(private readonly data: Data) {}

  *take(): Task<void> {
    const { data } = this;
    const documents = documentsOf(data.root);
    this.hasDocuments = documents !== undefined;
    // By node of the tree, the target from when it was first reached. A shared list or map may have more.
    const targets: Target[] = [documents ? this.root : this.note(data.root, this.root, 'Root')];
    const toRevisit: [Container, Place][] = [];
    const graph = new Graph();
    const tree: BreadthFirstTree = new BreadthFirstTree(data, data.root, {
      enters: (container) => !isUniform(container),
      visit: (child, parent, position, container) => {
        const isDocument = parent === 0 && documents !== undefined;
        // Documents are the values of a map, whose keys are only their names.
        if (isDocument && isKeyPosition(position)) return;
        const target = isDocument
          ? this.note(child, this.root, 'Root')
          : this.noteChild(child, targets[parent], container, position);
        if (!isContainer(child)) return;
        const node = child.id === NO_ID ? tree.count - 1 : tree.nodeOf(child.id);
        graph.link(parent, node);
        if (node === targets.length) targets.push(target);
        else if (target !== targets[node] && target instanceof Place) toRevisit.push([child, target]);
      },
    });
    yield* tree.walk();
    for (let node = tree.count - 1; node > 0; node = tree.parentOf(node)) this.depth++;
    yield* this.revisit(toRevisit);
    // A tree has fewer edges than nodes.
    if (graph.targets.length < tree.count) return;
    const { isOnCycle } = yield* findCycles(graph, tree.count);
    this.hasCycles = isOnCycle.includes(1);
  }

  /** The walk enters a shared list once, but the JSON has it in each of its places, so its items count for each. */
  private *revisit(waiting: [Container, Place][]): Task<void> {
    const done = new Map<Place, Set<number>>();
    let steps = 0;
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const [container, place] = next;
      const ids = done.get(place) ?? new Set();
      if (container.id !== NO_ID && ids.has(container.id)) continue;
      ids.add(container.id);
      done.set(place, ids);
      if (isUniform(container)) continue;
      const positions = countOf(container) * (container.kind === 'map' ? 2 : 1);
      for (let i = 0; i < positions; i++) {
        const child = childAt(container, i);
        const target = this.noteChild(child, place, container, i);
        if (isContainer(child) && target instanceof Place && !target.isIrregular) waiting.push([child, target]);
        // The first of a run of nulls speaks for the rest.
        if (container.kind === 'list' && isNull(child)) i += (container.nullsFrom?.(i) || 1) - 1;
        if (isPause(steps++)) yield progress('Following shared lists', 0, 1);
      }
    }
  }

  /** `target` is the parent's. Returns the child's. */
  private noteChild(child: Value, target: Target, parent: Container, position: number): Target {
    if (target instanceof Place) return this.note(child, placeOfChild(target, parent, position) ?? new Place(), 'Row');
    // A map that is written as an object has its keys as the names of its members.
    if (parent.kind === 'map' && isKeyPosition(position)) return target;
    const name = memberName(parent, position);
    let place = target.members.get(name);
    if (!place) {
      place = new Place();
      target.members.set(name, place);
    }
    return this.note(child, place, name);
  }

  /** Returns where the value's children go. */
  private note(value: Value, place: Place, hint: string): Target {
    if (value.kind === 'object' || (value.kind === 'map' && value.parts)) return this.noteObject(value, place, hint);
    if (isNull(value)) {
      place.hasNulls = true;
    } else if (isIrregular(value, place)) {
      place.isIrregular = true;
    } else if (value.kind === 'list') {
      this.noteList(value, place, hint);
    } else if (value.kind === 'map') {
      place.containerType ??= value.type.name;
      place.keys ??= new Place(place.depth + 1);
      place.values ??= new Place(place.depth + 1);
      if (hasDistinctNames(value)) place.hasNamedEntries = true;
      else place.hasListedEntries = true;
    } else {
      const key = `${value.kind === 'scalar' ? value.form : value.kind} ${value.type.name}`;
      if (!place.leaves.has(key)) place.leaves.set(key, value);
    }
    return place;
  }

  private noteList(list: ListValue, place: Place, hint: string): void {
    place.containerType ??= list.type.name;
    place.isIrregular ||= list.dimensions?.lowerBounds !== undefined;
    // Each dimension is one level of lists in the JSON.
    let innermost = place;
    for (let rank = list.dimensions?.lengths.length ?? 1; rank > 0; rank--) {
      innermost.items ??= new Place(innermost.depth + 1);
      innermost = innermost.items;
    }
    if (isUniform(list)) this.note(list.at(0), innermost, hint);
  }

  private noteObject(value: ObjectValue | MapValue, place: Place, hint: string): SeenClass {
    const isTagged = value.kind === 'object' && value.isTagged === true;
    // The rows of all DataTables have one type name and different members, so their class goes by their place.
    const name =
      value.kind === 'object' && (isTagged || !/^(System\.Data\.|$)/.test(value.type.name)) ? value.type.name : '';
    let seen = this.byName.get(name || place);
    if (!seen) {
      seen = { name, hint, members: new Map() };
      this.byName.set(name || place, seen);
      this.classes.push(seen);
    }
    place.classes.set(seen, place.classes.get(seen) || !isTagged);
    return seen;
  }
}

/** A map's keys and values take turns as its children. */
function isKeyPosition(position: number): boolean {
  return position % 2 === 0;
}

function memberName(parent: Container, position: number): string {
  if (parent.kind === 'object') return parent.names[position];
  const keyPosition = position - (position % 2);
  return keyName(childAt(parent, keyPosition)) ?? '';
}

/** For a list or a map that stands in `place`. */
function placeOfChild(place: Place, parent: Container, position: number): Place | undefined {
  if (parent.kind === 'map') return isKeyPosition(position) ? place.keys : place.values;
  const rank = (parent.kind === 'list' && parent.dimensions?.lengths.length) || 1;
  let items = place.items;
  for (let level = 1; level < rank; level++) items = items?.items;
  return items;
}

function isIrregular(value: Value, place: Place): boolean {
  if (value.kind === 'missing') return true;
  if (value.kind === 'list' || value.kind === 'map') return value.lacking > 0 || place.depth >= MAX_LIST_NESTING;
  // System.Text.Json refuses half of a surrogate pair.
  return isChar(value) && /\p{Cs}/u.test(String(value.value));
}

/** The first item of an array of primitives speaks for all, except that any char may be half of a surrogate pair. */
function isUniform(container: Container): boolean {
  return container.kind === 'list' && container.isFlat === true && container.count > 0 && !isChar(container.at(0));
}

function isChar(value: Value): value is ScalarValue & { form: 'char' } {
  return value.kind === 'scalar' && value.form === 'char';
}
