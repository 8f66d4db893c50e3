import assert from 'node:assert/strict';
import { fromQuery, isSamePath, toQuery } from '../../src/extension/uris';

describe('URIs', () => {
  const file = (path: string, authority = '') => ({ scheme: 'file', authority, path });

  it('name one file in any case on a Windows drive or share, and only there', () => {
    assert.ok(isSamePath(file('/C:/Saves/a.dat'), file('/c:/saves/A.dat')));
    assert.ok(isSamePath(file('/Share/a.dat', 'nas'), file('/share/a.dat', 'nas')));
    assert.ok(!isSamePath(file('/C:/a.dat'), file('/D:/a.dat')));
    assert.ok(!isSamePath(file('/home/A.dat'), file('/home/a.dat')));
  });

  it("carry text as Node's base64url, which released tabs hold", () => {
    for (const words of ['', 'a', '{"file":"é?>>🎶~~"}']) {
      assert.equal(toQuery(words), Buffer.from(words).toString('base64url'));
      assert.equal(fromQuery(toQuery(words)), words);
    }
  });
});
