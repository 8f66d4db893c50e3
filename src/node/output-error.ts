import { causeOf } from './system-errors';

/** The output failed, which is no fault of the file that was being read. */
export class OutputError extends Error {
  constructor(name: string, cause: unknown) {
    super(`${name} cannot be written: ${causeOf(cause)}.`, { cause });
  }
}
