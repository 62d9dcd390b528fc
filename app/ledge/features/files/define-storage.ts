import { type SQLiteTextBuilderInitial, text } from "drizzle-orm/sqlite-core";
import { ConfigError } from "../../core/schema/errors.ts";
import { MAX_FILE_SIZE } from "../../core/schema/file-types.ts";
import type { FileTypeMeta } from "../../core/schema/types.ts";
import { v } from "../../core/schema/v.ts";
import { files } from "./tables.ts";
import { appConfig } from "../../core/config/app-config.ts";

/** One type of file that the app takes. */
export interface FileTypeOptions {
  /** Media types such as "application/pdf" or "image/*", judged from the bytes. Any but programs by default. */
  accept?: readonly string[];
  /** In bytes. */
  maxSize: number;
}

/** What `defineStorage` returns. Export it from a file in `app/models`. */
export interface Storage<Name extends string = string> {
  readonly ledge: "storage";
  readonly types: FileTypeMeta[];
  /** A column that holds a file of this type. Index it: it decides who may read the file. */
  column(
    type: Name,
    columnName?: string,
  ): SQLiteTextBuilderInitial<string, [string, ...string[]], number | undefined>;
}

function readFileType(name: string, options: FileTypeOptions): FileTypeMeta {
  const { accept, maxSize, ...rest } = options;
  const at = `defineStorage.${name}`;
  if (!/^\w+$/.test(name)) throw new ConfigError(`${at}: name a type with letters and digits.`);
  const [unknown] = Object.keys(rest);
  if (unknown) throw new ConfigError(`${at}: "${unknown}" is not an option. Use: accept, maxSize.`);
  if (!(maxSize > 0 && maxSize <= MAX_FILE_SIZE))
    throw new ConfigError(`${at}.maxSize: give bytes, from 1 to ${MAX_FILE_SIZE}.`);
  const wrong = accept?.find((format) => !/^[a-z]+\/(\*|[\w.+-]+)$/.test(format));
  if (wrong !== undefined)
    throw new ConfigError(`${at}.accept: "${wrong}" is not a media type such as "image/png".`);
  return { name, accept: accept && [...accept], maxSize };
}

/** Declares types of files by name. The one named `file` is what the file manager takes. */
export function defineStorage<Name extends string>(declared: Record<Name, FileTypeOptions>): Storage<Name> {
  const types = Object.entries<FileTypeOptions>(declared).map(([name, options]) =>
    readFileType(name, options),
  );
  return {
    ledge: "storage",
    types,
    column(type, columnName = "") {
      const file = types.find(({ name }) => name === type);
      if (appConfig.without?.includes("files"))
        throw new ConfigError(
          `A column of the file type "${type}" needs "files", which app/ledge.config.ts switches off.`,
        );
      if (!file) throw new ConfigError(`defineStorage has no type "${type}".`);
      return v(
        text(columnName).references(() => files.id),
        { file },
      );
    },
  };
}
