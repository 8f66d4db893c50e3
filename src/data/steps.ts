import { quote } from '../bytes/format';
import { preview } from './previews';
import { readText } from './text';
import type { Container, Dimensions, ListValue, Value } from './value';

export const ROOT = 'root';
/** The step to a known type's own members. */
export const RAW = '$raw';
/** A longer key is named by its entry's number. */
const MAX_KEY_BYTES = 200;
const IDENTIFIER = /^[\p{L}_][\p{L}\p{N}_]*$/u;

export function elementName({ lengths, lowerBounds }: Dimensions, slot: number): string {
  if (lengths.length === 1 && !lowerBounds) return `[${slot}]`;
  const indices: number[] = [];
  for (let i = lengths.length - 1; i >= 0; i--) {
    indices[i] = (slot % lengths[i]) + (lowerBounds?.[i] ?? 0);
    slot = Math.floor(slot / lengths[i]);
  }
  return `[${indices.join(', ')}]`;
}

export function itemName({ dimensions }: ListValue, index: number): string {
  return dimensions ? elementName(dimensions, index) : `[${index}]`;
}

/** A key as it stands between brackets. Absent for one that does not fit in a short line. */
export function keyLiteral(key: Value): string | undefined {
  if (key.kind === 'text') return key.content.length <= MAX_KEY_BYTES ? quote(readText(key, Infinity).text) : undefined;
  return key.kind === 'scalar' || key.kind === 'missing' ? preview(key) : undefined;
}

export function memberStep(name: string): string {
  return IDENTIFIER.test(name) ? `.${name}` : `[${quote(name)}]`;
}

/** What a path adds to get from a container to one of its children. */
export function stepTo(container: Container, position: number): string {
  if (container.kind === 'object') return memberStep(container.names[position]);
  if (container.kind === 'list') return itemName(container, position);
  const index = Math.floor(position / 2);
  if (position % 2 === 0) return `[#${index}].Key`;
  const key = keyLiteral(container.at(index).key);
  return key === undefined ? `[#${index}].Value` : `[${key}]`;
}
