import type { Loader } from "../loader.ts";

/** A workbook is known by its bytes. Text could be SQL too, so that goes by its name. */
export const spreadsheetLoader: Loader = {
  recognizes: (path, start) =>
    /\.(csv|tsv|xls[xmb]?|ods)$/i.test(path) || start.toString("latin1", 0, 4) === "PK\x03\x04",
  load: async (db, path, findings) => (await import("./load.ts")).loadSpreadsheet(db, path, findings),
};
