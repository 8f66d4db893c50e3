import { count, plural, quote } from '../bytes/format';
import { isPause, progress, type Task } from '../bytes/task';
import { childAt, containerIn, countOf } from './children';
import { entryObject } from './make';
import { preview } from './previews';
import { itemName, keyLiteral, RAW, ROOT, stepTo } from './steps';
import { keyName } from './text';
import type { ListValue, MapValue, Value } from './value';

/** `.Name`, `["Name"]` or `[3]`. */
interface Step {
  kind: 'name' | 'quoted' | 'index';
  text: string;
}

/** The path is malformed, or leads nowhere. */
export class PathError extends Error {}

const STEP = /(?:^|\.)([^.[\]]+)|\[\s*("(?:[^"\\]|\\.)*")\s*\]|\[('.{1,6}?'|[^\]"]+)\]/y;
const MAX_LISTED_NAMES = 12;
const MAX_LENGTH = 50_000;
const MAX_QUOTED_LENGTH = 40;
const MAX_SUGGESTED_ENTRIES = 3;

function parsePath(path: string): Step[] {
  if (path.length > MAX_LENGTH) throw new PathError(`A path can have at most ${count(MAX_LENGTH)} characters.`);
  const steps: Step[] = [];
  let at = 0;
  while (at < path.length) {
    STEP.lastIndex = at;
    const step = stepOf(STEP.exec(path));
    if (!step) {
      const rest = quote(path.slice(at), MAX_QUOTED_LENGTH);
      throw new PathError(`The path cannot be read from ${rest} on. Write it as root.Players[0].Stats["gold"].`);
    }
    steps.push(step);
    at = STEP.lastIndex;
  }
  return steps[0]?.kind === 'name' && steps[0].text === ROOT ? steps.slice(1) : steps;
}

function stepOf(match: RegExpExecArray | null): Step | undefined {
  const [, name, quoted, index] = match ?? [];
  if (name !== undefined) return { kind: 'name', text: name };
  if (index !== undefined) return { kind: 'index', text: index.trim() };
  const text = unquoted(quoted);
  return text === undefined ? undefined : { kind: 'quoted', text };
}

function unquoted(literal?: string): string | undefined {
  try {
    return literal && String(JSON.parse(literal));
  } catch {
    return undefined;
  }
}

interface Found {
  value: Value;
  /** In its parent. Absent for a step that leads to no child, such as `$raw`. */
  position?: number;
}

/**
 * The value at a path such as `root.Players[0].Stats["gold"]`. `positions` receives the position of each step, up to
 * the first step that has none.
 */
export function* resolvePath(root: Value, path: string, positions: number[] = []): Task<Value> {
  const steps = parsePath(path.trim());
  let value = root;
  let reached = ROOT;
  let recordsPositions = true;
  let next = 0;
  while (next < steps.length) {
    let step = steps[next++];
    const wanted = stepText(step).replace(/^\./, '');
    let child = yield* childBy(value, step, reached);
    // A resource's name has dots of its own, and need not be quoted.
    while (!child && step.kind === 'name' && steps[next]?.kind === 'name') {
      step = { kind: 'name', text: `${step.text}.${steps[next++].text}` };
      child = yield* childBy(value, step, reached);
    }
    if (!child) throw new PathError(`${reached} has no ${wanted}. ${contentsOf(value)}`);
    if (recordsPositions && child.position !== undefined) positions.push(child.position);
    // `[#3]` leads to an entry as a whole, whose Key and Value have no positions under it.
    const isWholeEntry = value.kind === 'map' && step.text.startsWith('#');
    if (child.position === undefined || isWholeEntry) recordsPositions = false;
    value = child.value;
    reached += stepText(step);
  }
  return value;
}

/** Like `resolvePath`, but returns undefined for a path that is malformed or leads nowhere. */
export function* resolveIfThere(root: Value, path: string): Task<{ value: Value; positions: number[] } | undefined> {
  const positions: number[] = [];
  try {
    return { value: yield* resolvePath(root, path, positions), positions };
  } catch (error) {
    if (error instanceof PathError) return undefined;
    throw error;
  }
}

/** The path that these positions take from the root, and the value at its end. */
export function followPositions(root: Value, positions: readonly number[]): { path: string; value: Value } {
  let path = ROOT;
  let value = root;
  for (const position of positions) {
    const container = containerIn(value);
    if (!container) break;
    path += stepTo(container, position);
    value = childAt(container, position);
  }
  return { path, value };
}

/** A path as it is shown to people: `Players[0]` for `root.Players[0]`. */
export function withoutRoot(path: string): string {
  const rest = path.slice(ROOT.length).replace(/^\./, '');
  // A member that is itself called "root" keeps the prefix, so that the path still leads to it.
  return rest === '' || /^root(?![^.[])/.test(rest) ? path : rest;
}

function stepText({ kind, text }: Step): string {
  if (kind === 'name') return `.${text}`;
  return kind === 'quoted' ? `[${quote(text)}]` : `[${text}]`;
}

function* childBy(value: Value, step: Step, reached: string): Task<Found | undefined> {
  if (step.kind === 'name' && step.text === RAW) {
    const raw = value.raw?.() ?? value.origin?.rawOf(value.id);
    return raw && { value: raw };
  }
  const container = containerIn(value);
  if (container?.kind === 'map') return yield* entryBy(container, step, reached);
  if (!container) return undefined;
  const position = container.kind === 'object' ? container.names.indexOf(step.text) : itemBy(container, step);
  return position < 0 ? undefined : { value: container.at(position), position };
}

function itemBy({ count: total, dimensions }: ListValue, { kind, text }: Step): number {
  const { lengths, lowerBounds } = dimensions ?? { lengths: [total] };
  const indices = text
    .split(',')
    .map((index, i) => (/^\s*-?\d+\s*$/.test(index) ? Number(index) - (lowerBounds?.[i] ?? 0) : NaN));
  const fits =
    kind === 'index' &&
    indices.length === lengths.length &&
    indices.every((index, i) => index >= 0 && index < lengths[i]);
  const position = indices.reduce((before, index, i) => before * lengths[i] + index, 0);
  return fits && position < total ? position : -1;
}

/** Quotes choose between the text "1" and the number 1, where a map has both. */
function* entryBy(container: MapValue, { kind, text }: Step, reached: string): Task<Found | undefined> {
  if (kind === 'index' && /^#\d+$/.test(text)) {
    const number = Number(text.slice(1));
    if (number >= container.count) return undefined;
    return { value: entryObject(container, container.at(number)), position: 2 * number + 1 };
  }
  const wantsTextKey = kind !== 'index';
  const exact: number[] = [];
  const loose: number[] = [];
  for (let i = 0; i < container.count; i++) {
    const { key } = container.at(i);
    const isTextKey = key.kind === 'text';
    const isSameChar = key.kind === 'scalar' && key.form === 'char' && wantsTextKey && key.value === text;
    const matches = isTextKey ? keyName(key) === text : isSameChar || keyLiteral(key) === text;
    if (matches && isTextKey === wantsTextKey) exact.push(i);
    else if (matches) loose.push(i);
    if (isPause(i)) yield progress('Following the path', i, container.count);
  }
  const found = exact.length > 0 ? exact : loose;
  if (found.length > 1) {
    const suggestions = found.slice(0, MAX_SUGGESTED_ENTRIES).map((i) => `[#${i}].Value`);
    throw new PathError(`${reached} has several keys like ${text}. Write ${suggestions.join(' or ')}.`);
  }
  return found.length === 1 ? { value: container.at(found[0]).value, position: 2 * found[0] + 1 } : undefined;
}

function contentsOf(value: Value): string {
  const container = containerIn(value);
  if (!container) return `It is ${preview(value)}.`;
  const total = countOf(container);
  if (total === 0) return 'It is empty.';
  if (container.kind === 'list')
    return `It has ${plural(total, 'item')}, from ${itemName(container, 0)} to ${itemName(container, total - 1)}.`;
  const names = Array.from({ length: Math.min(total, MAX_LISTED_NAMES) }, (_, i) =>
    container.kind === 'object' ? container.names[i] : (keyLiteral(container.at(i).key) ?? `#${i}`),
  );
  const more = total > MAX_LISTED_NAMES ? ` and ${count(total - MAX_LISTED_NAMES)} more` : '';
  return `Its ${container.kind === 'object' ? 'members' : 'keys'} are ${names.join(', ')}${more}.`;
}
