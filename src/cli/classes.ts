import { Refusal } from '../bytes/errors';
import { csharpOf } from '../document/csharp-of';
import { type CommonOptions, withFile } from './input';
import { run, write } from './terminal';

export function classes(path: string, { decodeAs }: CommonOptions): void {
  withFile(path, decodeAs, (file) => {
    const { source } = run(csharpOf(file));
    if (source === undefined)
      throw new Refusal(
        'No repeating rows were found, so there is no layout to propose. Write one, and try it with --layout.',
      );
    write(source);
  });
}
