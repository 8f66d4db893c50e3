import { Bytes } from '../../bytes/bytes';
import { byteSize } from '../../bytes/format';
import { sliceSource } from '../../bytes/source';
import { endOf } from '../../bytes/span';
import { progress, type Task } from '../../bytes/task';
import { gap, group, type Node, relocate } from '../node';
import { Damage, damageIn, Problems } from '../problems';
import type { Output, Part, Unwrapped, Wrapping } from './wrapper';

/** Looking into a part takes far longer than the items that `isPause` is for. */
const PARTS_PER_PAUSE = 256;

/** Takes the next wrapper off each part that has one, and passes the others on as they are. */
export function* wrappingOfParts(
  bytes: Bytes,
  parts: readonly Part[],
  find: (bytes: Bytes) => Task<Wrapping | undefined>,
): Task<Wrapping | undefined> {
  const bytesOf = ({ offset, length }: Part): Bytes => new Bytes(sliceSource(bytes.source, offset, length));
  const names = new Set<string>();
  const isWrapped: boolean[] = [];
  for (const part of parts) {
    const wrapping = yield* find(bytesOf(part));
    if (wrapping) names.add(wrapping.name);
    isWrapped.push(wrapping !== undefined);
    if (isWrapped.length % PARTS_PER_PAUSE === 0) yield progress('Unwrapping', part.offset, bytes.length);
  }
  if (names.size === 0) return undefined;
  return {
    name: [...names].join('+'),
    *unwrap(output, problems): Task<Unwrapped> {
      const result: Required<Pick<Unwrapped, 'nodes' | 'parts'>> = { nodes: [], parts: [] };
      for (const [i, part] of parts.entries()) {
        if (part.length === 0) continue;
        const content = bytesOf(part);
        const partProblems = new Problems();
        // The wrapping is found again, since keeping one for each part would keep all of their cached pages in memory.
        const wrapping = (isWrapped[i] ? yield* find(content) : undefined) ?? unchanged(content);
        const first = output.length;
        const unwrapped = yield* wrapping.unwrap(output, partProblems);
        const { nodes } = unwrapped;
        const inner = unwrapped.parts ?? [{ name: '', ...output.since(first) }];
        for (const problem of partProblems.list()) problems.add({ ...problem, offset: part.offset + problem.offset });
        const moved = nodes.map((node) => relocate(node, (offset) => part.offset + offset));
        if (parts.length > 1) result.nodes.push(group(part.name || `Part ${i + 1}`, moved, { shown: wrapping.name }));
        else result.nodes = moved;
        for (const { name, offset, length } of inner)
          result.parts.push({ name: [part.name, name].filter(Boolean).join('/'), offset, length });
      }
      const end = result.nodes.length > 0 ? endOf(result.nodes[result.nodes.length - 1]) : 0;
      if (end < bytes.length) result.nodes.push(gap('Not decoded', end, bytes.length));
      return result;
    },
  };
}

function unchanged(bytes: Bytes): Wrapping {
  return {
    name: 'not wrapped',
    *unwrap(output, problems): Task<Unwrapped> {
      const first = output.length;
      const damage = yield* copy(bytes, output);
      if (damage) problems.error(damage.offset, damage.message);
      const link = output.since(first);
      const node: Node = { name: 'Data', offset: 0, length: bytes.length, role: 'payload', link };
      return { nodes: [{ ...node, shown: `→ ${byteSize(link.length)}` }] };
    },
  };
}

function* copy(bytes: Bytes, output: Output): Task<Damage | undefined> {
  let at = 0;
  while (at < bytes.length) {
    const chunk = bytes.chunk(at, bytes.length);
    const damage = damageIn(() => output.write(chunk, at));
    if (damage) return damage;
    at += chunk.length;
    yield progress('Unwrapping', at, bytes.length);
  }
  return undefined;
}
