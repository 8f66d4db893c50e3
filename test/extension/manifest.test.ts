import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RUNTIMES } from '../../src/dotnet/heap/runtimes';
import { FIRST_VIEWS } from '../../src/extension/view-protocol';
import { ROOT } from '../vscode/harness/cache';

const read = (name: string) => readFileSync(join(ROOT, name), 'utf8');
const { configuration, walkthroughs, commands } = JSON.parse(read('package.json')).contributes;

describe('the manifest', () => {
  it('offers the runtimes and the views that there are', () => {
    const { 'bytelens.runtime': runtime, 'bytelens.firstView': firstView } = configuration.properties;
    assert.deepEqual(
      runtime.enum.slice(1),
      RUNTIMES.map(({ name }) => name),
    );
    assert.deepEqual(
      runtime.enumDescriptions.slice(1),
      RUNTIMES.map(({ title }) => title),
    );
    assert.deepEqual(firstView.enum.slice(1), FIRST_VIEWS);
  });

  it("has the walkthrough's pictures", () => {
    const pictures = walkthroughs[0].steps.flatMap((step: { media: { image: object } }) =>
      Object.values(step.media.image),
    );
    assert.deepEqual(
      pictures.filter((name: string) => !existsSync(join(ROOT, name))),
      [],
    );
  });

  it('has no command or setting that the manual lacks', () => {
    const ids = [
      ...commands.map(({ command }: { command: string }) => command),
      ...Object.keys(configuration.properties),
    ];
    assert.deepEqual(
      ids.filter((id) => !new RegExp(`\`(bytelens.)?${id.split('.')[1]}\``).test(read('docs/editor.md'))),
      [],
    );
  });
});
