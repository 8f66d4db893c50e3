// How .NET chooses the capacity of a collection.

/** The sizes that .NET's HashHelpers lists for hash tables. */
// prettier-ignore
const PRIMES = [
  3, 7, 11, 17, 23, 29, 37, 47, 59, 71, 89, 107, 131, 163, 197, 239, 293, 353, 431, 521, 631, 761, 919, 1103, 1327, 1597,
  1931, 2333, 2801, 3371, 4049, 4861, 5839, 7013, 8419, 10103, 12143, 14591, 17519, 21023, 25229, 30293, 36353, 43627,
  52361, 62851, 75431, 90523, 108631, 130363, 156437, 187751, 225307, 270371, 324449, 389357, 467237, 560689, 672827,
  807403, 968897, 1162687, 1395263, 1674319, 2009191, 2411033, 2893249, 3471899, 4166287, 4999559, 5999471, 7199369,
];
/** Hashtable's double hashing needs a size that is not one more than a multiple of this. */
const HASH_PRIME = 101;
/** A Hashtable grows once this part of its buckets is in use. */
export const HASHTABLE_LOAD = 0.72;
const FIRST_LIST_CAPACITY = 4;
/** The longest array of the current .NET, and the greatest prime below that. */
export const MAX_ARRAY_LENGTH = 2_147_483_591;
const LAST_HASH_SIZE = 2_147_483_587;

/** The size that .NET gives a hash table with room for `min` items: a listed prime, or beyond those the next one. */
export function hashSize(min: number): number {
  const listed = PRIMES.find((prime) => prime >= min);
  if (listed) return listed;
  let candidate = min % 2 === 0 ? min + 1 : min;
  while (hasOddDivisor(candidate) || (candidate - 1) % HASH_PRIME === 0) candidate += 2;
  return candidate;
}

/** By trial division. */
function hasOddDivisor(number: number): boolean {
  for (let divisor = 3; divisor * divisor <= number; divisor += 2) {
    if (number % divisor === 0) return true;
  }
  return false;
}

/** The buckets of a Hashtable that was made for `capacity` items, once `items` are added. */
export function hashtableBuckets(items: number, capacity = 0): number {
  let buckets = hashSize(Math.floor(capacity / HASHTABLE_LOAD));
  while (items > Math.floor(buckets * HASHTABLE_LOAD)) buckets = hashSize(2 * buckets);
  return buckets;
}

/** The length of the array of a list that was made with `capacity`, once `items` are added. */
export function listCapacity(items: number, capacity = 0): number {
  while (capacity < items) capacity = capacity === 0 ? FIRST_LIST_CAPACITY : 2 * capacity;
  return items <= MAX_ARRAY_LENGTH ? Math.min(capacity, MAX_ARRAY_LENGTH) : capacity;
}

/** What a full dictionary or set grows to. It tries the longest array that there can be before it gives up. */
export function nextHashSize(size: number): number {
  return 2 * size > LAST_HASH_SIZE && size < LAST_HASH_SIZE ? LAST_HASH_SIZE : hashSize(2 * size);
}
