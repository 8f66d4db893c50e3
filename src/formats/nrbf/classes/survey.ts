// What each place in the plain data holds, over all of the data.
import { isPause, progress, type Task } from '../../../bytes/task';
import { BreadthFirstTree } from '../../../data/breadth-first-tree';
import { childAt, countOf, documentsOf, isContainer, isNull } from '../../../data/children';
import { findCycles, Graph } from '../../../data/cycles';
import { hasDistinctNames } from '../../../data/map-keys';
import { keyName } from '../../../data/text';
import {
  type Container,
  type Data,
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
  /** By the name of their type, the first of each. */
  readonly leaves = new Map<string, Value>();
  /** Whether each has stood here without its `$type`. */
  readonly classes = new Map<SeenClass, boolean>();
  items?: Place;
  keys?: Place;
  values?: Place;
  /** As the file spells the first list or map. */
  containerType?: string;
  /** How maps are written. */
  hasNamedEntries = false;
  hasListedEntries = false;
  /** It holds something that no C# type loads. */
  isIrregular = false;

  constructor(readonly depth = 0) {}
}

export interface SeenClass {
  /** As the file spells it, which is its `$type`; empty for a table's row. */
  name: string;
  /** For a class with no name. */
  hint: string;
  members: Map<string, Place>;
}

export class Survey {
  readonly root = new Place();
  readonly classes: SeenClass[] = [];
  hasCycles = false;
  /** Of the container that is furthest from the root. */
  depth = 0;
  hasDocuments = false;
  private readonly byName = new Map<string | Place, SeenClass>();

  constructor(private readonly data: Data) {}

  *take(): Task<void> {
    const { data } = this;
    const documents = documentsOf(data.root);
    this.hasDocuments = documents !== undefined;
    // By home, where a container's children go: a class, or the place of the list or map. One that is shared has several.
    const targets: (SeenClass | Place)[] = [documents ? this.root : this.note(data.root, this.root, 'Root')];
    const again: [Container, Place][] = [];
    const graph = new Graph();
    const reach: BreadthFirstTree = new BreadthFirstTree(data, data.root, {
      enters: (container) => !isUniform(container),
      visit: (child, holder, position, container) => {
        const isPart = holder === 0 && documents;
        const target = isPart
          ? position % 2 === 1
            ? this.note(child, this.root, 'Root')
            : undefined
          : this.noteChild(child, targets[holder], container, position);
        if (!isContainer(child) || !target) return;
        const home = child.id === NO_ID ? reach.count - 1 : reach.nodeOf(child.id);
        graph.link(holder, home);
        if (home === targets.length) targets.push(target);
        else if (target !== targets[home] && target instanceof Place) again.push([child, target]);
      },
    });
    yield* reach.walk();
    for (let home = reach.count - 1; home > 0; home = reach.parentOf(home)) this.depth++;
    yield* this.revisit(again);
    this.hasCycles =
      graph.targets.length >= reach.count && (yield* findCycles(graph, reach.count)).isOnCycle.includes(1);
  }

  /** A list that is shared is written in each of its places. */
  private *revisit(waiting: [Container, Place][]): Task<void> {
    const done = new Map<Place, Set<number>>();
    for (let steps = 0, next; (next = waiting.pop());) {
      const [container, place] = next;
      const ids = done.get(place) ?? new Set();
      if (container.id !== NO_ID && ids.has(container.id)) continue;
      done.set(place, ids.add(container.id));
      for (let i = 0; i < (isUniform(container) ? 0 : countOf(container) * (container.kind === 'map' ? 2 : 1)); i++) {
        const child = childAt(container, i);
        const target = this.noteChild(child, place, container, i);
        if (isContainer(child) && target instanceof Place && !target.isIrregular) waiting.push([child, target]);
        if (container.kind === 'list' && isNull(child)) i += (container.nullsFrom?.(i) || 1) - 1;
        if (isPause(steps++)) yield progress('Following shared lists', 0, 1);
      }
    }
  }

  private noteChild(child: Value, target: SeenClass | Place, holder: Container, position: number): SeenClass | Place {
    if (target instanceof Place) {
      const place =
        holder.kind === 'map' ? (position % 2 === 0 ? target.keys : target.values) : innermost(target, holder);
      return this.note(child, place ?? new Place(), 'Row');
    }
    const name =
      holder.kind === 'object' ? holder.names[position] : (keyName(childAt(holder, position - (position % 2))) ?? '');
    if (holder.kind === 'map' && position % 2 === 0) return target;
    let place = target.members.get(name);
    if (!place) target.members.set(name, (place = new Place()));
    return this.note(child, place, name);
  }

  /** Returns where its children go. */
  private note(value: Value, place: Place, hint: string): SeenClass | Place {
    if (value.kind === 'object' || (value.kind === 'map' && value.parts)) return this.noteObject(value, place, hint);
    if (isNull(value)) place.hasNulls = true;
    // System.Text.Json refuses half of a surrogate pair.
    else if (
      value.kind === 'missing' ||
      (isChar(value) && /\p{Cs}/u.test(String(value.value))) ||
      (isContainer(value) && (value.lacking > 0 || place.depth >= MAX_LIST_NESTING))
    )
      place.isIrregular = true;
    else if (value.kind === 'list') {
      place.containerType ??= value.type.name;
      place.isIrregular ||= value.dimensions?.lowerBounds !== undefined;
      let items = place;
      for (let rank = value.dimensions?.lengths.length ?? 1; rank > 0; rank--)
        items = items.items ??= new Place(items.depth + 1);
      if (isUniform(value)) this.note(value.at(0), items, hint);
    } else if (value.kind === 'map') {
      place.containerType ??= value.type.name;
      place.keys ??= new Place(place.depth + 1);
      place.values ??= new Place(place.depth + 1);
      place[hasDistinctNames(value) ? 'hasNamedEntries' : 'hasListedEntries'] = true;
    } else {
      const key = `${value.kind === 'scalar' ? value.form : value.kind} ${value.type.name}`;
      if (!place.leaves.has(key)) place.leaves.set(key, value);
    }
    return place;
  }

  private noteObject(value: ObjectValue | MapValue, place: Place, hint: string): SeenClass {
    const isTagged = value.kind === 'object' && value.isTagged === true;
    // Each table has rows of its own.
    const name =
      value.kind === 'object' && (isTagged || !/^(System\.Data\.|$)/.test(value.type.name)) ? value.type.name : '';
    let seen = this.byName.get(name || place);
    if (!seen) {
      this.byName.set(name || place, (seen = { name, hint, members: new Map() }));
      this.classes.push(seen);
    }
    place.classes.set(seen, place.classes.get(seen) || !isTagged);
    return seen;
  }
}

function innermost(place: Place, list: Container): Place | undefined {
  let items = place.items;
  for (let rank = (list.kind === 'list' && list.dimensions?.lengths.length) || 1; rank > 1; rank--)
    items = items?.items;
  return items;
}

/** The first item of an array of primitives speaks for all. */
function isUniform(container: Container): boolean {
  return container.kind === 'list' && container.isFlat === true && container.count > 0 && !isChar(container.at(0));
}

function isChar(value: Value): value is ScalarValue & { form: 'char' } {
  return value.kind === 'scalar' && value.form === 'char';
}
