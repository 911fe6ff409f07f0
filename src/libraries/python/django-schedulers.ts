/** Schedulers that keep their jobs in Django's database: Django Q, and APScheduler with django-apscheduler's store. */
import { HARMLESS, QUERY, type Behaviour, type Library } from "../../model/library.js";
import { argument, argumentOr, fieldOf, isA, setField, type Call } from "../../model/machine.js";
import { constant, stringOf, TRUE } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { DJANGO } from "./django/names.js";

const JOB_STORE = "django_apscheduler.jobstores.DjangoJobStore";
const SCHEDULER = "apscheduler.schedulers.base.BaseScheduler";
const DEFAULT_STORE = constant("default");

/** A job waits in memory until the scheduler has started. */
function note({ machine, first: scheduler }: Call, fact: "%hasJobs" | "%hasStarted"): void {
  setField(machine, scheduler, fact, TRUE);
  if (["%hasStore", "%hasJobs", "%hasStarted"].every((name) => fieldOf(machine, scheduler, name)))
    machine.useDatabase("query", DJANGO);
}

function addJob(call: Call): void {
  if (stringOf(argumentOr(call, undefined, "jobstore", DEFAULT_STORE)) === "default") note(call, "%hasJobs");
}

const ADDS_STORE: Behaviour = {
  run(call) {
    const isDefault = stringOf(argumentOr(call, 2, "alias", DEFAULT_STORE)) === "default";
    if (isDefault && isA(call.machine, argument(call, 1, "jobstore"), JOB_STORE))
      setField(call.machine, call.first, "%hasStore", TRUE);
  },
};

export const djangoSchedulers: Library = {
  name: DJANGO,
  functions: { "django_q.tasks.schedule": QUERY },
  classes: {
    [JOB_STORE]: {},
    [SCHEDULER]: {
      hasUnseenState: true,
      methods: {
        __init__: HARMLESS,
        add_jobstore: ADDS_STORE,
        add_job: { run: addJob },
        scheduled_job: {
          run: (call) => native("decorator", ({ machine, first }) => (addJob({ ...call, machine }), first)),
        },
        start: {
          run(call) {
            note(call, "%hasStarted");
          },
        },
      },
    },
    "apscheduler.schedulers.background.BackgroundScheduler": { extends: [SCHEDULER] },
    "apscheduler.schedulers.blocking.BlockingScheduler": { extends: [SCHEDULER] },
  },
};
