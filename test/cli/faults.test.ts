import assert from 'node:assert/strict';
import { join } from 'node:path';
import { type Case, pattern, unmatchedLines } from '../support/cases';
import { run } from '../support/cli';
import { fixture, open, rawBytes } from '../support/files';

const withoutTypes = (value: unknown) =>
  JSON.parse(JSON.stringify(value), (key, one) => (key === '$type' ? undefined : one));

describe('files that are easily misread', () => {
  for (const one of JSON.parse(fixture('faults/cases.json').toString()) as Case[]) {
    it(`${one.run.join(' ')} ${one.file}`, () => {
      const command = (file: string) =>
        run([...one.run.map((word) => word.replace('{folder}', 'faults')), join('faults', file)]);
      const { stdout, stderr, status, json } = command(one.file);
      for (const text of one.has ?? []) assert.match(stdout, pattern(text));
      for (const text of one.lacks ?? []) assert.doesNotMatch(stdout, pattern(text));
      if (one.json) assert.deepEqual(json().map(withoutTypes), one.json);
      if (one.exit !== undefined) assert.equal(status, one.exit);
      if (one.complains) assert.notEqual(stderr, '');
      if (one.warns !== undefined)
        assert.equal(run(['info', '--json', join('faults', one.file)]).json()[0].problems.length > 0, one.warns);
      if (one.startsHex)
        assert.ok(
          rawBytes(open(`faults/${one.file}`), one.run.at(-1))
            .toString('hex')
            .startsWith(one.startsHex),
        );
      if (one.against) assert.ok(unmatchedLines(stdout, command(one.against).stdout).length <= one.changedLines!);
    });
  }
});
