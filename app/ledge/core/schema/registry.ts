import { ConfigError } from "./errors.ts";
import { isRecord } from "./values.ts";

/** What a `define…` function returns. `ledge` says which type of definition it is. */
export interface Definition {
  readonly ledge: string;
}

/** The definitions of one type among the exports of some modules, each once. */
export function definitionsOf<D extends Definition>(exported: readonly unknown[], type: D["ledge"]): D[] {
  return [...new Set(exported.filter((value): value is D => isRecord(value) && value.ledge === type))];
}

/** Something that is worked out once from the app's definitions, such as its workflows by name. */
export interface Collection<T> {
  readonly ledge: "collection";
  readonly build: (registry: Registry) => T;
}

/** Gathers and checks definitions of a type of your own. If it is exported, a fault stops the app from starting. */
export function defineCollection<T>(build: (registry: Registry) => T): Collection<T> {
  return { ledge: "collection", build };
}

/** Everything that the kit, its features and the owner's `app/models` export. */
export class Registry {
  readonly exported: readonly unknown[];
  private readonly byType = new Map<string, unknown>();
  private readonly built = new Map<Collection<unknown>, unknown>();

  constructor(modules: object[]) {
    this.exported = modules.flatMap((module): unknown[] => Object.values(module));
  }

  /** Every definition of a type, in the order of their modules. */
  all<D extends Definition>(type: D["ledge"]): D[];
  all(type: string): unknown {
    if (!this.byType.has(type)) this.byType.set(type, definitionsOf(this.exported, type));
    return this.byType.get(type);
  }

  /** A collection's contents. It is built at its first use. */
  get<T>(collection: Collection<T>): T;
  get(collection: Collection<unknown>): unknown {
    if (!this.built.has(collection)) this.built.set(collection, collection.build(this));
    return this.built.get(collection);
  }
}

/** Makes a map of items by name. `what` names them in the plural, for the error when two share a name. */
export function byUniqueName<T>(items: T[], nameOf: (item: T) => string, what: string): Map<string, T> {
  const byName = new Map<string, T>();
  for (const item of items) {
    const name = nameOf(item);
    if (byName.has(name)) throw new ConfigError(`Two ${what} are named "${name}".`);
    byName.set(name, item);
  }
  return byName;
}
