import type { D1Database } from "@cloudflare/workers-types";
import type { Statement } from "./builder.ts";
import { LedgeError } from "../schema/errors.ts";
import { asOutage } from "./outage.ts";

/** A database, or a session on it. */
export type D1 = Pick<D1Database, "prepare" | "batch">;

/** A result row, by column name. D1 gives a blob as an array of bytes. */
export type ResultRow = Record<string, string | number | null | number[]>;

/** What a request has cost so far, by D1's own account. */
export interface Usage {
  trips: number;
  statements: number;
  rows: number;
  written: number;
  milliseconds: number;
}

/** The wait before each further attempt, of which a random half is left out. */
const RETRY_WAITS_MS = [50, 200, 600, 1500];

/** Sends one batch, once. */
export type Send<R> = (statements: Statement[]) => Promise<R[][]>;

/**
 * Finishes a write whose answer was lost, and gives its results. It must be right whether or not the write
 * has happened, and may be called several times.
 */
export type Recovery<R = ResultRow> = (send: Send<R>, statements: Statement[]) => Promise<R[][]>;

/** The recovery for statements that do no harm if they run twice. */
export function sendAgain<R>(send: Send<R>, statements: Statement[]): Promise<R[][]> {
  return send(statements);
}

export function isRead({ text }: Statement): boolean {
  if (/^\s*select\b/i.test(text)) return true;
  return /^\s*with\b/i.test(text) && !/\b(insert|update|delete|replace\s+into)\b/i.test(text);
}

const rowsReadByResult = new WeakMap<object, number>();

/** How many rows D1 read, and so bills, to give one statement's result. */
export function rowsReadFor(result: object[]): number {
  return rowsReadByResult.get(result) ?? 0;
}

/** A model that is ahead of the database is the commonest mistake while developing, so it says what to run. */
function explainMissingSchema(error: unknown): never {
  const isMissing =
    error instanceof Error &&
    /^D1_ERROR: (no such (table|column)|table .* has no column named)/.test(error.message);
  if (!isMissing) throw error;
  throw new LedgeError(
    503,
    'The database is behind the models. Run "npm run db:generate", then "npm run db:migrate", or for a deployed app "npm run deploy".',
  );
}

/** One request's connection to D1. It counts the work done, and sends the reads of one tick as one batch. */
export class Connection {
  readonly usage: Usage;
  private readonly d1: D1;
  private waiting?: { statements: Statement[]; results: Promise<ResultRow[][]> };

  constructor(d1: D1, usage: Usage = { trips: 0, statements: 0, rows: 0, written: 0, milliseconds: 0 }) {
    this.d1 = d1;
    this.usage = usage;
  }

  /**
   * Await this before anything that is more than a query: the app's own code, or a call to another service.
   * On an `OptimisticConnection` it waits until the caller is verified.
   */
  verified(): Promise<void> {
    return Promise.resolve();
  }

  /**
   * Runs statements as one transaction, in one round trip. After a transient failure of D1, reads are sent
   * again, and writes only through `recovery`. If that does not help, it throws `DatabaseUnavailable`.
   */
  async batch<R = ResultRow>(statements: Statement[], recovery?: Recovery<R>): Promise<R[][]> {
    if (statements.length === 0) return [];
    const send: Send<R> = (some) => this.send<R>(some);
    /* oxlint-disable no-await-in-loop -- each attempt follows from the last one's failure */
    for (let failures = 0; ; failures++) {
      try {
        return await (failures > 0 && recovery ? recovery(send, statements) : send(statements));
      } catch (error) {
        const [outage, wait] = [asOutage(error), RETRY_WAITS_MS[failures]];
        if (!outage) throw error;
        if (!outage.isTransient || !wait || !(recovery || statements.every(isRead))) throw outage;
        await new Promise((resume) => setTimeout(resume, (wait * (1 + Math.random())) / 2));
      }
    }
    /* oxlint-enable no-await-in-loop */
  }

  protected async send<R>(statements: Statement[]): Promise<R[][]> {
    this.usage.trips += 1;
    this.usage.statements += statements.length;
    const prepared = statements.map(({ text, params }) => this.d1.prepare(text).bind(...params));
    const results = await this.d1.batch<R>(prepared).catch(explainMissingSchema);
    for (const { meta, results: rows } of results) {
      rowsReadByResult.set(rows, meta.rows_read);
      this.usage.rows += meta.rows_read;
      this.usage.written += meta.rows_written;
      this.usage.milliseconds += meta.duration;
    }
    return results.map((result) => result.results);
  }

  /** Runs one statement on the kit's tables that are not models, at once. */
  async run<R = ResultRow>(text: string, ...params: Statement["params"]): Promise<R[]> {
    const [rows = []] = await this.batch<R>([{ text, params }]);
    return rows;
  }

  /** The same for a write that does no harm if it runs twice, and so can be sent again when D1 fails. */
  async runIdempotent<R = ResultRow>(text: string, ...params: Statement["params"]): Promise<R[]> {
    const [rows = []] = await this.batch<R>([{ text, params }], sendAgain);
    return rows;
  }

  /** Runs a read together with the others that are asked for in this tick. */
  read<R = ResultRow>(statement: Statement): Promise<R[]>;
  async read(statement: Statement): Promise<ResultRow[]> {
    this.waiting ??= this.gather();
    const { statements, results } = this.waiting;
    const index = statements.push(statement) - 1;
    return (await results)[index] ?? [];
  }

  private gather(): NonNullable<Connection["waiting"]> {
    const statements: Statement[] = [];
    // Parallel loaders reach their reads after different numbers of promises, so a microtask is too soon.
    const tick = new Promise<void>((resolve) => setImmediate(resolve));
    const results = tick.then(() => {
      this.waiting = undefined;
      return this.batch(statements);
    });
    return { statements, results };
  }
}
