import { DatabaseSync } from "node:sqlite";
import { isRebuildStep } from "../planner/rebuild.ts";
import { type Alteration, alterationOf, effectsOf } from "../sql/effects.ts";
import { findNamed, includesName, notIn, quoteName, sameName } from "../sql/names.ts";
import { readSchema } from "../sql/read.ts";
import { type Column, keyColumns, storedColumns } from "../sql/schema.ts";
import { transactionBody } from "../sql/statements.ts";
import { Comparison, homesIn, type Loss, lossesOf } from "./losses.ts";

// What a migration writes and then loses is in neither the database before it nor the one after it. So the
// migration runs once more, statement by statement, and what it wrote is copied before anything can remove it.

/** Rows that the migration inserted into a table, or columns that it filled. Names follow later renames. */
interface Write {
  table: string;
  hasNewRows: boolean;
  assigned: string[];
}

/** A write as it stood before a statement that could undo it. */
interface Snapshot extends Pick<Write, "table" | "hasNewRows"> {
  /** A temporary table, in which each column is called by its `slot`. */
  copy: string;
  columns: (Column & { slot: string; isKey: boolean })[];
}

class WriteTracker {
  private readonly db: DatabaseSync;
  /** The writes since their table's last snapshot. */
  private writes: Write[] = [];
  private readonly snapshots: Snapshot[] = [];

  constructor(db: DatabaseSync) {
    this.db = db;
  }

  run(sql: string): void {
    const { insertsInto, assigns, endangers } = effectsOf(this.db, sql);
    for (const write of this.writes) if (includesName(endangers, write.table)) this.takeSnapshot(write);
    this.db.exec(sql);
    const alteration = alterationOf(sql);
    if (alteration) this.follow(alteration);
    if (isRebuildStep(sql)) return;
    for (const table of insertsInto) this.writeTo(table).hasNewRows = true;
    for (const { table, column } of assigns) {
      // A later UPDATE of a new value is meant, so only its result has to last.
      this.follow({ table, column });
      this.writeTo(table).assigned.push(column);
    }
  }

  /** What the snapshots hold and the database does not. A table that the migration dropped was scratch. */
  losses(): Loss[] {
    const { tables } = readSchema(this.db);
    const written = [...this.writes, ...this.snapshots].map(({ table }) => table);
    const homes = tables.filter(({ name }) => includesName(written, name)).flatMap((table) => homesIn(table));
    return this.snapshots.flatMap(({ table: name, hasNewRows, copy, columns }) => {
      const successor = findNamed(tables, name);
      if (!successor) return [];
      const list = columns.map((column) => `${column.slot} AS ${quoteName(column.name)}`).join(", ");
      const both = new Comparison(this.db, () => `(SELECT ${list || "1"} FROM ${copy})`);
      const table = { ...successor, columns, primaryKey: { columns: columns.filter(({ isKey }) => isKey) } };
      return lossesOf(both, table, successor, (isKept) => (isKept ? [] : homes)).filter(
        ({ fate, count }) => count > 0 && (hasNewRows || fate !== "deleted"),
      );
    });
  }

  private writeTo(table: string): Write {
    const found = this.writes.find((write) => sameName(write.table, table));
    const write = found ?? { table, hasNewRows: false, assigned: [] };
    if (!found) this.writes.push(write);
    return write;
  }

  private takeSnapshot(write: Write): void {
    this.writes = this.writes.filter((other) => other !== write);
    const table = findNamed(readSchema(this.db).tables, write.table);
    if (!table) return;
    const key = keyColumns(table);
    const watched = [...key, ...(write.hasNewRows ? storedColumns(table) : write.assigned)];
    const columns = table.columns
      .filter(({ name }) => includesName(watched, name))
      .map((column, index) => ({ ...column, slot: `c${index}`, isKey: includesName(key, column.name) }));
    const copy = `temp.ledge_snapshot_${this.snapshots.length}`;
    const list = columns.map(({ name, slot }) => `${quoteName(name)} AS ${slot}`).join(", ");
    this.db.exec(`CREATE TABLE ${copy} AS SELECT ${list || "1"} FROM main.${quoteName(table.name)}`);
    this.snapshots.push({ table: table.name, hasNewRows: write.hasNewRows, copy, columns });
  }

  /** Takes over a new name, or with none stops watching a column. */
  private follow({ table, column, newName }: Alteration): void {
    const writes = this.writes.filter((write) => sameName(write.table, table));
    const snapshots = this.snapshots.filter((snapshot) => sameName(snapshot.table, table));
    if (column === undefined) {
      for (const one of [...writes, ...snapshots]) one.table = newName ?? table;
      return;
    }
    for (const write of writes)
      write.assigned = write.assigned.flatMap((name) => (sameName(name, column) ? (newName ?? []) : name));
    for (const snapshot of snapshots) {
      const found = findNamed(snapshot.columns, column);
      if (!found) continue;
      if (newName !== undefined) found.name = newName;
      else {
        snapshot.columns = notIn(snapshot.columns, [found]);
        // Without their whole key, rows can only be counted.
        if (found.isKey) for (const other of snapshot.columns) other.isKey = false;
      }
    }
  }
}

/** Most migrations write nothing of their own before they remove something, and need no second run. */
function mayLoseWrites(statements: string[]): boolean {
  const first = statements.findIndex(
    (sql) =>
      /^(INSERT|REPLACE|UPDATE|DELETE|WITH)\b|^CREATE\b.*\bSELECT\b/is.test(sql) && !isRebuildStep(sql),
  );
  return first >= 0 && first < statements.length - 1;
}

/** The rows and values that a migration writes into the database at `path` and then loses. It changes nothing. */
export function findLostWrites(path: string, migration: string): Loss[] {
  const statements = transactionBody(migration);
  if (!mayLoseWrites(statements)) return [];
  using db = new DatabaseSync(path, { enableDoubleQuotedStringLiterals: true });
  // D1 has already run the migration, so its constraints hold. Closing the database rolls this run back.
  db.exec("PRAGMA ignore_check_constraints = on; BEGIN");
  const tracker = new WriteTracker(db);
  for (const sql of statements) tracker.run(sql);
  return tracker.losses().map((loss) => ({ ...loss, wasWritten: true }));
}
