/** The cached value for a key, computed on first use. */
export function remember<Key, T>(cache: Map<Key, T>, key: Key, compute: () => T): T {
  const known = cache.get(key);
  if (known !== undefined || cache.has(key)) return known as T;
  const value = compute();
  cache.set(key, value);
  return value;
}
