// Types that are shown as text.
import { scalar, text } from '../../../data/make';
import { Primitive } from '../../../dotnet/primitives';
import { dataType } from '../../../dotnet/type-names';
import type { KnownReader } from './reader';

/** AddressFamily.InterNetworkV6 */
const IPV6_FAMILY = 23n;
const IPV6_GROUPS = 8;
/** RFC 4291, 2.5.5.2: the groups before an IPv4 address that is mapped into IPv6. */
const MAPPED_PREFIX = [0, 0, 0, 0, 0, 0xffff];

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

export const uri: KnownReader = (members, context) => {
  const isAbsolute = Boolean(members.storedText('AbsoluteUri')?.length);
  return textIn(isAbsolute ? 'AbsoluteUri' : 'RelativeUri')(members, context);
};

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
  // Where no family is stored, only an IPv6 address has numbers.
  const isIpv4 = family === undefined ? members.held('_numbers')?.kind === 'null' : family !== IPV6_FAMILY;
  if (isIpv4) {
    const address = members.integer('_addressOrScopeId', 'm_Address');
    return address === undefined ? undefined : text(head, ipv4Text(address));
  }
  if (numbers?.length !== 2 * IPV6_GROUPS)
    return members.complain(['_numbers', 'm_Numbers'], 'not the eight numbers of an address');
  const groups = Array.from({ length: IPV6_GROUPS }, (_, i) => members.index.bytes.u16(numbers.offset + 2 * i));
  const scope = members.integer('_addressOrScopeId', 'm_ScopeId');
  return text(head, ipv6Text(groups) + (scope ? `%${scope}` : ''));
};

/** The lowest byte comes first. */
function ipv4Text(address: bigint): string {
  return [0n, 8n, 16n, 24n].map((shift) => (address >> shift) & 0xffn).join('.');
}

/** RFC 5952: the first longest run of two or more zeros is left out, and a mapped IPv4 address keeps its dots. */
function ipv6Text(groups: number[]): string {
  if (MAPPED_PREFIX.every((group, i) => groups[i] === group)) {
    const octets = groups.slice(MAPPED_PREFIX.length).flatMap((group) => [group >> 8, group & 0xff]);
    return `::ffff:${octets.join('.')}`;
  }
  const digits = groups.map((group) => group.toString(16));
  const { start, length } = longestZeroRun(groups);
  if (length < 2) return digits.join(':');
  return `${digits.slice(0, start).join(':')}::${digits.slice(start + length).join(':')}`;
}

function longestZeroRun(groups: number[]): { start: number; length: number } {
  let longest = { start: 0, length: 0 };
  let length = 0;
  for (let i = 0; i < groups.length; i++) {
    length = groups[i] === 0 ? length + 1 : 0;
    if (length > longest.length) longest = { start: i + 1 - length, length };
  }
  return longest;
}
