/** Supabase's tables and functions, through PostgREST. Its auth, storage and edge functions are other services. */
import { each, HARMLESS, RETURNS_FIRST } from "../../model/library.js";
import { derives, keepsBuilding, makesClient, usesOf } from "./handles.js";
import type { DatabaseLibrary, Store } from "./stores.js";

const CLIENT = "@supabase/supabase-js.SupabaseClient";
const TABLE = "@supabase/postgrest-js.PostgrestQueryBuilder";
const BUILDER = "@supabase/postgrest-js.PostgrestFilterBuilder";
const CHANNEL = "@supabase/supabase-js.RealtimeChannel";
const SUPABASE: Store = {
  name: "Supabase",
  inTests: /SUPABASE_\w*(URL|KEY)|\.supabase\.co\b|:54321\b/,
  standIns: /\bsupabase (start|db reset)|TEST_SUPABASE|SUPABASE_\w*TEST/,
  inCi: /\bsupabase (start|db start)/,
  pings: /\.select\(\s*["'`]count\b|\bhead:\s*true|\.select\([^)]*\)\s*\.limit\([01]\)(\s*\.then\(|$)/,
  usesFetch: true,
};
const { use, whenAwaited } = usesOf(SUPABASE.name);
const MAKES_A_CLIENT = /^@supabase\/(supabase-js|ssr|auth-helpers-\w+)\.create\w*Client$/;

export const supabase: DatabaseLibrary = {
  name: SUPABASE.name,
  packages: ["@supabase/supabase-js", "@supabase/ssr", "@supabase/postgrest-js", "@supabase/auth-helpers-nextjs"],
  store: SUPABASE,
  aliases: { "@supabase/postgrest-js.PostgrestClient": CLIENT },
  classes: {
    [CLIENT]: {
      methods: {
        from: derives(TABLE),
        rpc: derives(BUILDER),
        schema: RETURNS_FIRST,
        channel: derives(CHANNEL),
        ...each("getChannels removeChannel removeAllChannels", HARMLESS),
      },
    },
    [TABLE]: { methods: each("select insert upsert update delete", derives(BUILDER)) },
    [BUILDER]: { methods: whenAwaited, missing: keepsBuilding },
    [CHANNEL]: {
      methods: {
        on: RETURNS_FIRST,
        subscribe: { run: ({ machine, first }) => (use(machine, first, "connection"), first) },
      },
    },
  },
  recogniseFunction: (name) => (MAKES_A_CLIENT.test(name) ? makesClient(CLIENT) : undefined),
};
