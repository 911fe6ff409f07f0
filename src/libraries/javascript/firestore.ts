/** Cloud Firestore: the web SDK's functions, and the methods of the admin SDK and of the web SDK before version 9. */
import { each, HARMLESS, RETURNS_FIRST, type Behaviour } from "../../model/library.js";
import { fieldOf, isA, setField, type Call } from "../../model/machine.js";
import { FALSE, optionsOf, TRUE, UNKNOWN } from "../../model/values.js";
import { derive, derives, makesClient, usesOf } from "./handles.js";
import { promiseOf } from "./standard-library/promises.js";
import type { DatabaseLibrary, Store } from "./stores.js";

const [WEB, ADMIN, CLOUD] = ["firebase/firestore", "firebase-admin", "@google-cloud/firestore"];
/** The package exports the class itself. */
const CLIENT = CLOUD;
/** A collection, a document or a query. */
const REFERENCE = `${CLOUD}.Query`;
const BATCH = `${CLOUD}.WriteBatch`;
const BULK_WRITER = `${CLOUD}.BulkWriter`;
const TRANSACTION = `${CLOUD}.Transaction`;
const APP = `${ADMIN}.App`;
const HAS_WRITES = "%hasWrites";
const FIRESTORE: Store = {
  name: "Firestore",
  inTests:
    /FIREBASE_|GCLOUD_PROJECT|GOOGLE_APPLICATION_CREDENTIALS|\binitializeApp\b|["']firebase(-admin)?(\/app)?["']/,
  standIns:
    /FIRESTORE_EMULATOR|connectFirestoreEmulator|\.useEmulator\(|emulators:(exec|start)|rules-unit-testing|@firebase\/testing|firebase-functions-test|fire(base|store)-(\w+-)?mock|mock-(firebase|cloud-firestore)/,
  inCi: /emulators:(exec|start)|firestore-emulator/,
  pings:
    /\b(doc|collection)\((\w+,\s*)?["'`]_*(test|health|ping|connection)([_-]?(test|check|connection))?_*["'`/]|\.listCollections\(\)(\s*\.then\(|$)/i,
  drivers: [CLOUD],
};
const { use, query, querySync, transaction } = usesOf(FIRESTORE.name);

/** The web SDK throws on anything but its own objects, such as a test's stub. */
function onHandle({ run }: Behaviour): Behaviour {
  const isHandle = ({ machine, first }: Call) =>
    optionsOf(first).map((option) => isA(machine, option, CLIENT) || isA(machine, option, REFERENCE));
  return { run: (call) => (isHandle(call).includes(true) ? run?.(call) : undefined) ?? UNKNOWN };
}

/** A listener holds a connection open. Its callback runs whenever the server has something to say. */
const LISTENS: Behaviour = { run: ({ machine, first }) => (use(machine, first, "connection"), UNKNOWN) };
const RUNS_TRANSACTION = transaction(({ machine, first }) => derive(machine, first, TRANSACTION));

const COMMITS: Behaviour = {
  run({ machine, first }) {
    machine.when(machine.truth(fieldOf(machine, first, HAS_WRITES) ?? FALSE), () => {
      use(machine, first);
    });
    return promiseOf(machine, UNKNOWN);
  },
};
const QUEUES: Behaviour = { run: ({ machine, first }) => (setField(machine, first, HAS_WRITES, TRUE), first) };

export const firestore: DatabaseLibrary = {
  name: FIRESTORE.name,
  packages: [WEB, "firebase/compat", "@firebase/firestore", ADMIN, CLOUD],
  store: FIRESTORE,
  aliases: {
    ...each("firebase/firestore/lite @firebase/firestore @firebase/firestore/lite", WEB),
    ...each("firebase/compat/app firebase/compat firebase", "firebase/app"),
    ...each(`${CLOUD}.Firestore ${ADMIN}/firestore.Firestore`, CLIENT),
  },
  functions: {
    ...each("getFirestore initializeFirestore", makesClient(CLIENT), WEB),
    ...each("getFirestore initializeFirestore", makesClient(CLIENT), `${ADMIN}/firestore`),
    ...each(`${ADMIN}.firestore firebase/app.firestore`, makesClient(CLIENT)),
    ...each(`${ADMIN}.initializeApp ${ADMIN}.app firebase/app.initializeApp firebase/app.app`, { returns: APP }),
    ...each("collection collectionGroup doc query", onHandle(derives(REFERENCE)), WEB),
    ...each(
      `getDoc getDocs getDocFromServer getDocsFromServer getCount getCountFromServer getAggregate getAggregateFromServer
       addDoc setDoc updateDoc deleteDoc`,
      onHandle(query),
      WEB,
    ),
    ...each("onSnapshot", onHandle(LISTENS), WEB),
    ...each("runTransaction", onHandle(RUNS_TRANSACTION), WEB),
    ...each("writeBatch", onHandle(derives(BATCH)), WEB),
    ...each(
      `where orderBy limit limitToLast startAt startAfter endAt endBefore and or documentId serverTimestamp increment
       arrayUnion arrayRemove deleteField count sum average`,
      HARMLESS,
      WEB,
    ),
  },
  classes: {
    [APP]: { methods: { firestore: makesClient(CLIENT) } },
    [CLIENT]: {
      methods: {
        ...each("collection collectionGroup doc", derives(REFERENCE)),
        ...each("getAll listCollections recursiveDelete", query),
        runTransaction: RUNS_TRANSACTION,
        batch: derives(BATCH),
        bulkWriter: derives(BULK_WRITER),
        ...each("settings terminate bundle useEmulator enablePersistence", HARMLESS),
      },
    },
    [REFERENCE]: {
      methods: {
        ...each(
          `collection doc where orderBy limit limitToLast offset select startAt startAfter endAt endBefore count aggregate
           findNearest withConverter`,
          derives(REFERENCE),
        ),
        ...each("get add create set update delete explain listCollections listDocuments", query),
        ...each("stream explainStream", querySync),
        onSnapshot: LISTENS,
        isEqual: HARMLESS,
      },
    },
    [BATCH]: { methods: { ...each("create set update delete", QUEUES), commit: COMMITS } },
    [BULK_WRITER]: { methods: { ...each("create set update delete", QUEUES), ...each("flush close", COMMITS) } },
    [TRANSACTION]: { methods: { ...each("get getAll", query), ...each("create set update delete", RETURNS_FIRST) } },
  },
};
