import { scalar, text } from '../../../data/make';
import { Primitive } from '../../../dotnet/primitives';
import { dataType } from '../../../dotnet/type-names';
import type { KnownReader } from './reader';

const IPV6_FAMILY = 23n;

/** What a UnitySerializationHolder stands for. The name has nothing to do with the game engine. */
const enum Singleton {
  DBNull = 2,
  Type = 4,
}

export function textIn(...names: string[]): KnownReader {
  return (members, { head }) => {
    const content = members.storedText(...names);
    return content && text(head, content);
  };
}

export const uri: KnownReader = (members, context) =>
  textIn(members.storedText('AbsoluteUri')?.length ? 'AbsoluteUri' : 'RelativeUri')(members, context);

export const singleton: KnownReader = (members, context) => {
  const kind = members.natural('UnityType');
  if (kind === Singleton.DBNull)
    return scalar({ ...context.head, type: dataType('System.DBNull'), raw: undefined }, null);
  const head = { ...context.head, type: dataType('System.Type') };
  return kind === Singleton.Type ? textIn('Data')(members, { ...context, head }) : context.asMembers();
};

export const ipAddress: KnownReader = (members, { head }) => {
  const numbers = members.packed(Primitive.UInt16, '_numbers', 'm_Numbers');
  const family = members.integer('m_Family');
  if (family === undefined ? members.held('_numbers')?.kind === 'null' : family !== IPV6_FAMILY) {
    const address = members.integer('_addressOrScopeId', 'm_Address');
    return address === undefined
      ? undefined
      : text(head, [0n, 8n, 16n, 24n].map((shift) => (address >> shift) & 0xffn).join('.'));
  }
  if (numbers?.length !== 16) return members.complain(['_numbers', 'm_Numbers'], 'not the eight numbers of an address');
  const groups = Array.from({ length: 8 }, (_, i) => members.index.bytes.u16(numbers.offset + 2 * i));
  const scope = members.integer('_addressOrScopeId', 'm_ScopeId');
  return text(head, ipv6Text(groups) + (scope ? `%${scope}` : ''));
};

/** RFC 5952: the first longest run of two or more zeros is left out, and a mapped IPv4 address keeps its dots. */
function ipv6Text(groups: number[]): string {
  const whole = groups.map((group) => group.toString(16)).join(':');
  if (whole.startsWith('0:0:0:0:0:ffff:'))
    return `::ffff:${groups
      .slice(6)
      .flatMap((group) => [group >> 8, group & 0xff])
      .join('.')}`;
  const [longest] = [...whole.matchAll(/\b0(?::0)+\b/g)].sort((a, b) => b[0].length - a[0].length);
  if (!longest) return whole;
  return `${whole.slice(0, Math.max(0, longest.index - 1))}::${whole.slice(longest.index + longest[0].length + 1)}`;
}
