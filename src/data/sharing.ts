import type { Task } from '../bytes/task';
import { OutputBudget } from './budget';
import { NO_HOME, Reach } from './reach';
import { type Container, type Data, NO_ID, type Value } from './value';

/** How JSON says that one object stands in several places. A `home` is NO_HOME inside a copy. */
export interface Sharing {
  /** What stands for the container here, if it is not written out. */
  referenceTo(container: Container, home: number): string | undefined;
  /** The id under which a container is written out, if others refer to it. */
  idOf(container: Container): string | undefined;
  homeAt(holder: number, position: number, child: Container): number;
  startDocument(): void;
}

/** `$id` where an object first appears, and `$ref` after that. */
export function* sharingById(data: Data, root: Value): Task<Sharing> {
  const reach = new Reach(data, root, new OutputBudget(data.inputBytes).forecast());
  yield* reach.walk();
  const numbers = new Int32Array(data.idCount);
  let last = 0;
  return {
    referenceTo: ({ id }) => (id !== NO_ID && numbers[id] > 0 ? String(numbers[id]) : undefined),
    idOf: ({ id }) => (reach.isShared(id) ? String((numbers[id] = ++last)) : undefined),
    homeAt: () => NO_HOME,
    startDocument: () => void (last = 0),
  };
}
