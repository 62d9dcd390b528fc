import { CommandError } from "../errors.ts";
import { findNamed, quoteName } from "../sql/names.ts";
import type { DatabaseBinding } from "./config.ts";
import { failedWith, type Wrangler } from "./wrangler.ts";

const NOT_ALLOWED = /\[code: (10000|7403)\]|"code": (10000|7403)\b/;

/** A row of sqlite_schema. */
export interface SchemaObject {
  type: string;
  name: string;
  table: string;
  sql: string;
}

export interface DatabaseState {
  exists: boolean;
  /** In order of creation. */
  objects: SchemaObject[];
  /** The names of the applied migrations, which may include those of another program. */
  applied: string[];
}

/** The deployed app's D1. Wrangler finds it by its id or else its name, so nothing is written to wrangler.toml. */
export class RemoteDatabase {
  readonly #wrangler: Wrangler;
  readonly #binding: DatabaseBinding;
  readonly name: string;
  readonly migrationsTable: string;

  constructor(wrangler: Wrangler, binding: DatabaseBinding) {
    this.#wrangler = wrangler;
    this.#binding = binding;
    this.name = binding.database_name ?? binding.binding;
    this.migrationsTable = binding.migrations_table ?? "d1_migrations";
  }

  inspect(): DatabaseState {
    try {
      if (!this.#exists()) return { exists: false, objects: [], applied: [] };
      const objects = this.objects();
      return {
        exists: true,
        objects,
        applied: findNamed(objects, this.migrationsTable) ? this.applied() : [],
      };
    } catch (error) {
      if (!failedWith(error, NOT_ALLOWED)) throw error;
      throw new CommandError(
        `The API token needs the permission "D1: Edit" on this account. ${error.message}`,
      );
    }
  }

  #exists(): boolean {
    if (this.#binding.database_id) return true;
    return this.#wrangler
      .list<{ name: string }>(["d1", "list", "--json"])
      .some(({ name }) => name === this.name);
  }

  create(): void {
    const { jurisdiction } = this.#binding;
    this.#wrangler.capture([
      "d1",
      "create",
      this.name,
      ...(jurisdiction ? ["--jurisdiction", jurisdiction] : []),
    ]);
    console.log(`Created the D1 database ${this.name}`);
  }

  objects(): SchemaObject[] {
    return this.query(
      'SELECT type, name, tbl_name AS "table", sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY rowid',
    );
  }

  applied(): string[] {
    const rows = this.query<{ name: string }>(`SELECT name FROM ${quoteName(this.migrationsTable)}`);
    return rows.map(({ name }) => name);
  }

  /** The rows that `sql` gives. */
  query<Row>(sql: string): Row[] {
    const args = ["d1", "execute", "DB", "--remote", "--json", `--command=${sql}`];
    return this.#wrangler.list<{ results: Row[] }>(args).flatMap(({ results }) => results);
  }

  /** Runs a SQL file of any size. If it fails, D1 returns to where it was. */
  importFile(path: string): void {
    this.#wrangler.capture(["d1", "execute", "DB", "--remote", "--yes", `--file=${path}`]);
  }

  applyMigrations(): void {
    this.#wrangler.capture(["d1", "migrations", "apply", "DB", "--remote"]);
  }

  /** Prints how to return to this moment. */
  noteBookmark(): void {
    const output = this.#wrangler.capture(["d1", "time-travel", "info", "DB", "--json"]);
    const bookmark = /"bookmark":\s*"([^"]+)"/.exec(output)?.[1];
    if (!bookmark)
      throw new CommandError(`Wrangler gave no Time Travel bookmark for ${this.name}:\n${output}`);
    console.log(
      `To put the database back as it is now:\n  npx wrangler d1 time-travel restore ${this.name} --bookmark=${bookmark}`,
    );
  }
}
