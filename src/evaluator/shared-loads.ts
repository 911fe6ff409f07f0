import type { Service, Workspace } from "../project/workspace.js";
import { Loader, type Job } from "./loader.js";

interface Tracked<Loaded> {
  module: Loaded;
  view: Workspace;
}

/** Module loads that every analysis shares. Each outlives edits until something that it read changes. */
export class SharedLoads<Loaded> {
  readonly #loader = new Loader<Tracked<Loaded>>(({ view }) => view.isCurrent);

  /** `start` must read through the view that it is given. */
  load(asker: Workspace, key: string, start: Service<Job<Loaded>>): Loaded {
    const startTracked = (): Job<Tracked<Loaded>> => {
      const view = asker.newView(key);
      const job = start(view);
      return { ...job, loaded: { module: job.loaded, view } };
    };
    const { module, view } = this.#loader.load(key, startTracked) ?? startTracked().loaded;
    asker.dependOn(view);
    return module;
  }
}
