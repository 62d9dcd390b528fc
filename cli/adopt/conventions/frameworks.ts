import { findNamed, namesOf } from "../../sql/names.ts";
import type { Schema, Table } from "../../sql/schema.ts";

export type Framework = "Prisma" | "Django" | "Rails" | "Laravel";

/** The tables in which frameworks keep their own books. A column tells each from a business's table of that name. */
const BOOKKEEPING: [table: RegExp, column: string, framework?: Framework][] = [
  [/^_prisma_migrations$/, "migration_name", "Prisma"],
  [/^django_migrations$/, "applied", "Django"],
  [/^django_content_type$/, "app_label", "Django"],
  [/^django_admin_log$/, "action_flag", "Django"],
  [/^django_session$/, "session_key", "Django"],
  [/^auth_permission$/, "codename", "Django"],
  [/^authtoken_token$/, "key", "Django"],
  [/^ar_internal_metadata$/, "key", "Rails"],
  [/^schema_migrations$/, "version", "Rails"],
  [/^solid_(queue|cache|cable)_/, "id", "Rails"],
  [/^active_storage_(blobs|attachments|variant_records)$/, "id", "Rails"],
  [/^delayed_jobs$/, "handler", "Rails"],
  [/^migrations$/, "batch", "Laravel"],
  [/^(failed_)?jobs$/, "payload", "Laravel"],
  [/^job_batches$/, "failed_job_ids", "Laravel"],
  [/^cache(_locks)?$/, "expiration", "Laravel"],
  [/^password_reset(s|_tokens)$/, "token"],
  [/^personal_access_tokens$/, "tokenable_id", "Laravel"],
  [/^sessions$/, "last_activity"],
  [/^sessions$/, "sess"],
  [
    /^(__drizzle_migrations|__EFMigrationsHistory|knex_migrations(_lock)?|SequelizeMeta|alembic_version)$/,
    "",
  ],
];

function entryOf({ name, columns }: Table): (typeof BOOKKEEPING)[number] | undefined {
  const isQueue = !name.endsWith("jobs") || name.startsWith("delayed") || findNamed(columns, "queue");
  return BOOKKEEPING.find(
    ([table, column]) => isQueue && table.test(name) && (!column || findNamed(columns, column)),
  );
}

export function isBookkeeping(table: Table): boolean {
  return entryOf(table) !== undefined;
}

/** What Prisma makes for a many-to-many relation. */
export function isPrismaJoinTable({ name, columns }: Table): boolean {
  return name.startsWith("_") && namesOf(columns).join() === "A,B";
}

/** The framework that made a database, by its own tables or else by how it names things. */
export function findFramework({
  tables,
  indexes,
}: Pick<Schema, "tables" | "indexes">): Framework | undefined {
  const known = tables.map((table) => entryOf(table)?.[2]).find((framework) => framework !== undefined);
  if (known) return known;
  const isPrismaName = (name = ""): boolean => /^[A-Z]\w+_f?key$/.test(name);
  const constraints = [...indexes, ...tables.flatMap(({ foreignKeys }) => foreignKeys)];
  if (tables.some(isPrismaJoinTable) || constraints.some(({ name }) => isPrismaName(name))) return "Prisma";
  if (indexes.some(({ name }) => /^index_\w+_on_\w+$/.test(name))) return "Rails";
  return indexes.some(({ name }) => /_id_[0-9a-f]{8}(_uniq)?$/.test(name)) ? "Django" : undefined;
}
