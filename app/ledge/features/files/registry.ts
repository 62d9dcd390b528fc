import { defineModel, type ModelDefinition } from "../../core/data/define-model.ts";
import type { Models } from "../../core/data/model.ts";
import { ConfigError, LedgeError } from "../../core/schema/errors.ts";
import { DEFAULT_FILE_TYPE, describeFileType } from "../../core/schema/file-types.ts";
import { introspectTable } from "../../core/schema/introspect.ts";
import type { DrizzleTable } from "../../core/schema/table-types.ts";
import type { FileTypeMeta } from "../../core/schema/types.ts";
import { isRecord, sameValue } from "../../core/schema/values.ts";
import type { Storage } from "./define-storage.ts";

const registries = new WeakMap<Models, Map<string, FileTypeMeta>>();

function isStorage(value: unknown): value is Storage {
  return isRecord(value) && value.ledge === "storage";
}

function fits({ accept, maxSize }: FileTypeMeta): object {
  const formats = accept?.map((format) => ({
    mimeType: format.endsWith("/*") ? { starts_with: format.slice(0, -1) } : format,
  }));
  return { isFolder: false, trashedAt: null, size: { lte: maxSize }, ...(formats && { $or: formats }) };
}

/** A file column takes only a file of its type, whether it was uploaded for it or picked from the library. */
export function fileColumnChecks(table: DrizzleTable): ModelDefinition[] {
  const checks = introspectTable(table).fields.flatMap(({ name, file }) => {
    if (!file) return [];
    const where = { $or: [{ [name]: null }, { [name]: { matches: fits(file) } }] };
    return [
      { field: name, where, message: `Choose a file that is not in the trash: ${describeFileType(file)}.` },
    ];
  });
  return checks.length > 0 ? [{ ...defineModel(table, {}), options: { checks } }] : [];
}

/** Collects the file types of exported storages and of file columns. */
export function registerFileTypes(exported: unknown[], models: Models): void {
  const inColumns = [...models.values()].flatMap(({ table }) =>
    table.fields.flatMap(({ file }) => file ?? []),
  );
  const types = new Map<string, FileTypeMeta>();
  for (const type of [...exported.filter(isStorage).flatMap((storage) => storage.types), ...inColumns]) {
    const known = types.get(type.name) ?? type;
    if (!sameValue([known.accept, known.maxSize], [type.accept, type.maxSize])) {
      throw new ConfigError(`Two different file types are named "${type.name}".`);
    }
    types.set(type.name, type);
  }
  registries.set(models, new Map([[DEFAULT_FILE_TYPE.name, DEFAULT_FILE_TYPE], ...types]));
}

export function requireFileType(models: Models, name: string | null | undefined): FileTypeMeta {
  const type = registries.get(models)?.get(name || DEFAULT_FILE_TYPE.name);
  if (!type) throw new LedgeError(400, `There is no file type "${name}".`);
  return type;
}
