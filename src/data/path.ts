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
const LISTED = 12;
const MAX_LENGTH = 50_000;

function parsePath(path: string): Step[] {
  if (path.length > MAX_LENGTH) throw new PathError(`A path can have at most ${count(MAX_LENGTH)} characters.`);
  const steps: Step[] = [];
  for (let at = 0; at < path.length; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const [, name, quoted, index] = STEP.exec(path) ?? [];
    const step = name ?? index?.trim() ?? unquoted(quoted);
    if (step === undefined)
      throw new PathError(
        `The path cannot be read from ${quote(path.slice(at), 40)} on. Write it as root.Players[0].Stats["gold"].`,
      );
    steps.push({ kind: name !== undefined ? 'name' : quoted ? 'quoted' : 'index', text: step });
  }
  return steps[0]?.kind === 'name' && steps[0].text === ROOT ? steps.slice(1) : steps;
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
  /** In its holder; absent for a step that is no child's. */
  position?: number;
}

/** The value at a path such as `root.Players[0].Stats["gold"]`. `positions` receives those of its steps, as far as they have any. */
export function* resolvePath(root: Value, path: string, positions: number[] = []): Task<Value> {
  const steps = parsePath(path.trim());
  let [value, reached, isTraced] = [root, ROOT, true];
  for (let next = 0; next < steps.length;) {
    let step = steps[next++];
    const missed = spelled(step);
    let child = yield* childBy(value, step, reached);
    // A resource's name has dots of its own, and need not be quoted.
    while (!child && step.kind === 'name' && steps[next]?.kind === 'name') {
      step = { kind: 'name', text: `${step.text}.${steps[next++].text}` };
      child = yield* childBy(value, step, reached);
    }
    if (!child) throw new PathError(`${reached} has no ${missed.replace(/^\./, '')}. ${contentsOf(value)}`);
    if (isTraced && child.position !== undefined) positions.push(child.position);
    isTraced &&= child.position !== undefined && (value.kind !== 'map' || !step.text.startsWith('#'));
    [value, reached] = [child.value, reached + spelled(step)];
  }
  return value;
}

/** The same, for a path that may lead nowhere. */
export function* resolveIfThere(root: Value, path: string): Task<{ value: Value; positions: number[] } | undefined> {
  const positions: number[] = [];
  try {
    return { value: yield* resolvePath(root, path, positions), positions };
  } catch (error) {
    if (error instanceof PathError) return undefined;
    throw error;
  }
}

/** The path that positions from the root spell, and the value at its end. */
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

function spelled({ kind, text }: Step): string {
  return kind === 'name' ? `.${text}` : `[${kind === 'quoted' ? quote(text) : text}]`;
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
  const number = kind === 'index' && /^#\d+$/.test(text) ? Number(text.slice(1)) : undefined;
  if (number !== undefined)
    return number < container.count
      ? { value: entryObject(container, container.at(number)), position: 2 * number + 1 }
      : undefined;
  const [exact, loose]: number[][] = [[], []];
  for (let i = 0; i < container.count; i++) {
    const { key } = container.at(i);
    const isChar = key.kind === 'scalar' && key.form === 'char' && kind !== 'index' && key.value === text;
    const matches = key.kind === 'text' ? keyName(key) === text : isChar || keyLiteral(key) === text;
    if (matches) ((key.kind === 'text') === (kind !== 'index') ? exact : loose).push(i);
    if (isPause(i)) yield progress('Following the path', i, container.count);
  }
  const found = exact.length > 0 ? exact : loose;
  if (found.length > 1)
    throw new PathError(
      `${reached} has several keys like ${text}. Write ${found
        .slice(0, 3)
        .map((i) => `[#${i}].Value`)
        .join(' or ')}.`,
    );
  return found.length === 1 ? { value: container.at(found[0]).value, position: 2 * found[0] + 1 } : undefined;
}

function contentsOf(value: Value): string {
  const container = containerIn(value);
  if (!container) return `It is ${preview(value)}.`;
  const total = countOf(container);
  if (total === 0) return 'It is empty.';
  if (container.kind === 'list')
    return `It has ${plural(total, 'item')}, from ${itemName(container, 0)} to ${itemName(container, total - 1)}.`;
  const names = Array.from({ length: Math.min(total, LISTED) }, (_, i) =>
    container.kind === 'object' ? container.names[i] : (keyLiteral(container.at(i).key) ?? `#${i}`),
  );
  return `Its ${container.kind === 'object' ? 'members' : 'keys'} are ${names.join(', ')}${total > LISTED ? ` and ${count(total - LISTED)} more` : ''}.`;
}
