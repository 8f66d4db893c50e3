import type { Bytes } from '../../bytes/bytes';
import type { Encoding } from '../../bytes/encodings';
import { endOf } from '../../bytes/span';
import { Fields } from '../../decode/fields';
import { group, type Node } from '../../decode/node';
import { id3v2 } from './id3v2';
import { ape, id3v1, id3v1Extension, lyrics3 } from './other-tags';
import type { TagFindings } from './tag';
import type { TagKind, TagLocation } from './tag-locations';

const READERS: Record<TagKind, (f: Fields, findings: TagFindings) => void> = {
  ID3v2: id3v2,
  APE: ape,
  ID3v1: id3v1,
  'ID3v1 extension': id3v1Extension,
  Lyrics3: lyrics3,
};

/**
 * Reads a tag of any kind. Text that is marked as ISO-8859-1 is read in `codePage`. That is Windows-1252 by default,
 * since most taggers ran on Windows, and it differs only in having characters from 0x80 to 0x9F.
 */
export function readTag(
  bytes: Bytes,
  location: TagLocation,
  codePage: Encoding = 'windows1252',
): TagFindings & { node: Node } {
  const findings: TagFindings = {
    name: location.kind,
    problems: [],
    codePage,
    legacyTexts: [],
    chapters: [],
    lyrics: [],
  };
  const f = new Fields(bytes, location.offset, endOf(location));
  const damage = f.within(location.length, () => READERS[location.kind](f, findings));
  if (damage)
    findings.problems.push({
      offset: damage.offset,
      severity: 'warning',
      message: `${findings.name}: ${damage.message}`,
    });
  const shown =
    location.kind === 'ID3v1 extension' ? '' : [findings.artist, findings.title].filter(Boolean).join(' – ');
  return {
    ...findings,
    node: group(`${findings.name} tag`, f.nodes, {
      shown,
      key: findings.name,
      role: 'typeMetadata',
      opens: location.kind === 'ID3v2',
    }),
  };
}
