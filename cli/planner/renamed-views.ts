import { quoteText } from "../sql/names.ts";

// A saved view is a query string. The migration has to take it apart in SQL, since the views are in the deployed
// database. Only the name in filter[name] and the names in sort, fields and a layout change, and never a value.

const SEARCHES = "ledge_migration_searches";
const PARAMETERS = "ledge_migration_parameters";

/** A table of the parts of a text, in their order. */
function split(text: string, separator: string): string {
  return `json_each('[' || replace(json_quote(${text}), '${separator}', '","') || ']')`;
}

/** Undoes the percent-encoding of some characters, in either case. */
function decode(text: string, characters: string[]): string {
  return characters
    .flatMap((character) => {
      const code = encodeURIComponent(character);
      return [code, code.toLowerCase()].map((spelling) => `'${spelling}', '${character}'`);
    })
    .reduce((inner, pair) => `replace(${inner}, ${pair})`, text);
}

/** The hex of the bytes that a percent-encoded text stands for, which is the same however it is encoded. */
function decodedHex(text: string): string {
  const hex =
    "iif(piece.key = 0, hex(piece.value), upper(substr(piece.value, 1, 2)) || hex(substr(piece.value, 3)))";
  return `(SELECT group_concat(${hex}, '') FROM ${split(`replace(${text}, '+', ' ')`, "%")} piece)`;
}

/** The first field of a path such as `customerId.country`, which is the one that belongs to the list's own table. */
export function pathStart(path: string): string {
  return `substr(${path}, 1, instr(${path} || '.', '.') - 1)`;
}

export function pathRest(path: string): string {
  return `substr(${path}, instr(${path} || '.', '.'))`;
}

/** Rewrites the lists of a table that `holder` keeps, and their images in the change log. `terms` pairs old names with new ones. */
export function renameInViews(holder: string, table: string, terms: [string, string][]): string[] {
  const byHex = terms.map(([from, to]) => [
    Buffer.from(from).toString("hex").toUpperCase(),
    encodeURIComponent(to),
  ]);
  const lookup = `json_each(${quoteText(JSON.stringify(Object.fromEntries(byHex)))})`;
  const newName = `(SELECT term.value FROM ${lookup} term WHERE term.key = ${decodedHex(pathStart("item.value"))})`;
  const renamed = (names: string): string =>
    `(SELECT group_concat(coalesce(${newName} || ${pathRest("item.value")}, item.value), '%2C') FROM ${split(names, ",")} item)`;
  const ofTable = `table_name = ${quoteText(table)}`;
  const images = ["before", "after"].map((side) => ({
    side,
    search: `${side} ->> '$.search'`,
    where: `table_name = '${holder}' AND ${side} ->> '$.table_name' = ${quoteText(table)}`,
  }));
  const newSearch = (search: string): string =>
    `(SELECT new_search FROM ${SEARCHES} WHERE old_search = ${search})`;
  const equals = "instr(part.value || '=', '=')";
  return [
    `CREATE TABLE ${SEARCHES} (old_search PRIMARY KEY, new_search)`,
    [
      `INSERT INTO ${SEARCHES} (old_search) SELECT search FROM ${holder} WHERE ${ofTable}`,
      ...images.map(({ search, where }) => `SELECT ${search} FROM ledge_changes WHERE ${where}`),
    ].join("\n  UNION "),
    `CREATE TABLE ${PARAMETERS} (search, position, name, rest, lead, PRIMARY KEY (search, position))`,
    `INSERT INTO ${PARAMETERS} SELECT old_search, part.key, ${decode(`substr(part.value, 1, ${equals} - 1)`, ["[", "]", "$"])}, substr(part.value, ${equals}), NULL\n  FROM ${SEARCHES}, ${split("substr(old_search, 2)", "&")} part`,
    // What stands before a field's name: `filter[`, or `filter[$or][0][` in an alternative.
    `UPDATE ${PARAMETERS} SET lead = iif(instr(name, 'filter[$or][') = 1, substr(name, 1, 13 + instr(substr(name, 13), '][')), 'filter[')\n  WHERE instr(name, 'filter[') = 1`,
    `UPDATE ${PARAMETERS} SET name = substr(name, length(lead) + 1) WHERE lead IS NOT NULL`,
    `UPDATE ${PARAMETERS} SET name = ${renamed("substr(name, 1, instr(name, ']') - 1)")} || substr(name, instr(name, ']'))\n  WHERE lead IS NOT NULL AND instr(name, ']') > 1`,
    `UPDATE ${PARAMETERS} SET rest = '=' || ${renamed(decode("substr(rest, 2)", [","]))}\n  WHERE name IN ('sort', 'fields')`,
    // With a "." before it, the unit in `by=paidOn:month` is left alone like the rest of a path.
    `UPDATE ${PARAMETERS} SET rest = '=' || replace(${renamed(`replace(${decode("substr(rest, 2)", [",", ":"])}, ':', '.:')`)}, '.:', '%3A')\n  WHERE name IN ('by', 'until', 'sum', 'avg', 'min', 'max')`,
    `UPDATE ${SEARCHES} SET new_search = '?' || (SELECT group_concat(replace(replace(replace(name, '[', '%5B'), ']', '%5D'), '$', '%24') || rest, '&')\n  FROM (SELECT coalesce(lead, '') || name AS name, rest FROM ${PARAMETERS} WHERE search = old_search ORDER BY position))`,
    `UPDATE ${holder} SET search = ${newSearch(`${holder}.search`)} WHERE ${ofTable}`,
    ...images.map(
      ({ side, search, where }) =>
        `UPDATE ledge_changes SET ${side} = json_set(${side}, '$.search', ${newSearch(search)}) WHERE ${where}`,
    ),
    `DROP TABLE ${PARAMETERS}`,
    `DROP TABLE ${SEARCHES}`,
  ];
}
