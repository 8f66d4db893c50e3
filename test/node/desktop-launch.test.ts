import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { scratchFolder } from '../support/scratch';
import { runOnDesktop } from '../vscode/host/desktop';

describe('the launch of desktop VS Code', () => {
  const path = scratchFolder();

  it('passes paths with spaces whole', () => {
    writeFileSync(
      path('fake code.js'),
      'require("fs").writeFileSync(__dirname + "/args", JSON.stringify(process.argv))',
    );
    runOnDesktop([process.execPath, path('fake code.js')], {
      extension: path('my work'),
      suite: path('a & b'),
      data: path(),
    });
    assert.deepEqual(JSON.parse(readFileSync(path('args'), 'utf8')).slice(-2), [
      `--extensionDevelopmentPath=${path('my work')}`,
      `--extensionTestsPath=${path('a & b')}`,
    ]);
  });
});
