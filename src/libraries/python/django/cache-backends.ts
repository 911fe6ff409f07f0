/** Cache backends whose entries outlive the process, and that no test database holds. */

const SHARED_BACKENDS: readonly [kind: string, backend: RegExp, url: RegExp][] = [
  [
    "Redis",
    /^(django(_prometheus|\.core)\.cache\.backends\.redis|django_redis\.cache|redis_cache(\.\w+)*|django_valkey\.cache)\.\w+$/,
    /^(redis(s|cache)?|valkeys?):/,
  ],
  [
    "Memcached",
    /^(django(_prometheus|\.core)\.cache\.backends\.memcached|django_(pylibmc|bmemcached)\.memcached)\.\w+$/,
    /^(memcached?|pymemcached?|pylibmc):/,
  ],
  ["file", /^(django(_prometheus|\.core)\.cache\.backends\.filebased\.\w+|diskcache\.DjangoCache)$/, /^file(cache)?:/],
];

export const LOCAL_MEMORY_BACKEND = "django.core.cache.backends.locmem.LocMemCache";
/** Code that needs the cache to be Redis. */
export const NEEDS_REDIS = /\bget_redis_connection\b|\bcache\.(delete_pattern|iter_keys|keys|lock|ttl|client|_cache)\b/;

/** What kind of shared cache a backend's dotted name stands for, or a URL as django-environ takes it. */
export function sharedCacheKind(backendOrUrl: string): string | undefined {
  return SHARED_BACKENDS.find(([, backend, url]) => backend.test(backendOrUrl) || url.test(backendOrUrl))?.[0];
}
