import { columnOf, refersTo, requireField } from "../../access/rule-compiler.ts";
import { and, fromJsonElement, literal, or } from "../../sql/builder.ts";
import type { FieldMeta } from "../../schema/types.ts";
import { loggedKey } from "../images.ts";
import type { Model, Relation } from "../model.ts";
import { from, hasKey } from "../rows.ts";
import type { ChangeEvent, StepLog } from "./log.ts";
import type { CommitPlan } from "./plan.ts";

// SQLite follows foreign keys silently. These statements run first and log every row that it will touch.

interface CascadeLog {
  plan: CommitPlan;
  log: StepLog;
}

function cascadesOf(model: Model): Relation[] {
  return model.referencedBy.filter(({ key }) => key.onDelete === "cascade");
}

/** The model, and every model that a delete in it can reach. */
function reachedFrom(model: Model): Set<Model> {
  const reached = new Set([model]);
  for (const parent of reached) for (const { child } of cascadesOf(parent)) reached.add(child);
  return reached;
}

/** Logs the children of the parents that this step has logged with `parentEvent`. */
function logChildren(
  { plan, log }: CascadeLog,
  { child, key }: Relation,
  parentEvent: ChangeEvent,
  change: {
    event: ChangeEvent;
    newValues?: Map<FieldMeta, string>;
    parentValues?: ReadonlyMap<FieldMeta, string>;
  },
): void {
  const [parent, row] = [plan.rules.open(key.table), plan.rules.open(child.table.name)];
  const moved = [...(change.parentValues ?? [])]
    .filter(([field]) => key.references.includes(field.name))
    .map(([field, value]) => `${columnOf(parent, field)} is not ${value}`);
  const where = and([
    `l.event = '${parentEvent}'`,
    ...(change.parentValues ? [or(moved)] : []),
    refersTo(row, key, parent),
    log.isNew(row, change.newValues),
  ]);
  const source = `${log.joined(parent, "before")} cross join ${from(row)} where ${where}`;
  log.before({ row, source, op: "l.op", cascaded: true, event: change.event, newValues: change.newValues });
}

/** Follows cascades that form a cycle, as in a tree of comments, to any depth. */
function logCycle({ plan, log }: CascadeLog, members: Model[]): void {
  const edges = members
    .flatMap(cascadesOf)
    .filter(({ child }) => members.includes(child))
    .map(({ child, key }) => ({
      key,
      parent: plan.rules.open(key.table),
      row: plan.rules.open(child.table.name),
    }));
  if (edges.length === 0) return;
  // One recursive term serves all the edges, because D1 allows a UNION only five terms.
  const names = literal(JSON.stringify(edges.map(({ key, row }) => [key.table, row.model.table.name])));
  const joins = edges.map(({ key, parent, row }, index) => {
    const isParent = hasKey(parent, (part) => fromJsonElement("d.row_key", part));
    return `left join ${from(parent)} on e.key = ${index} and ${isParent} left join ${from(row)} on ${refersTo(row, key, parent)}`;
  });
  const childKey = edges.map(({ row }, index) => `when ${index} then ${loggedKey(row)}`);
  const found = or(edges.map(({ key, row }) => `${columnOf(row, key.fields[0] ?? "")} is not null`));
  const doomed = `with recursive doomed (op, name, row_key) as (select op, table_name, row_key from ledge_changes l where ${log.changes("l")} and event = 'DELETE' union select d.op, e.value ->> 1, case e.key ${childKey.join(" ")} end from doomed d cross join json_each(${names}) e on e.value ->> 0 = d.name ${joins.join(" ")} where ${found})`;
  for (const { table } of members) {
    const row = plan.rules.open(table.name);
    const keys = `(${doomed} select min(op) as op, row_key from doomed where name = ${literal(table.name)} group by row_key) k`;
    const where = and([hasKey(row, (part) => fromJsonElement("k.row_key", part)), log.isNew(row)]);
    log.before({
      row,
      event: "DELETE",
      op: "k.op",
      cascaded: true,
      source: `${keys} cross join ${from(row)} where ${where}`,
    });
  }
}

/** Logs the rows whose references change along with `newValues` in their parents. Returns their models. */
export function logFollowers(
  cascadeLog: CascadeLog,
  model: Model,
  parentValues: ReadonlyMap<FieldMeta, string>,
  path: Relation[] = [],
): Model[] {
  return model.referencedBy.flatMap((relation) => {
    const { child, key } = relation;
    const moves = key.references.map((name) => parentValues.get(requireField(model.table, name)));
    const follows = key.onUpdate !== "restrict" && key.onUpdate !== "no action";
    if (!follows || path.includes(relation) || moves.every((value) => value === undefined)) return [];
    const newValues = new Map<FieldMeta, string>();
    for (const [index, name] of key.fields.entries()) {
      const value = key.onUpdate === "cascade" ? moves[index] : "null";
      if (value !== undefined) newValues.set(requireField(child.table, name), value);
    }
    logChildren(cascadeLog, relation, "UPDATE", { event: "UPDATE", newValues, parentValues });
    return [child, ...logFollowers(cascadeLog, child, newValues, [...path, relation])];
  });
}

/** Logs what the deletes of a step take with them, and what they clear. Returns the models of the cleared rows. */
export function logCascades(cascadeLog: CascadeLog, root: Model): Model[] {
  const reachable = new Map([...reachedFrom(root)].map((model) => [model, reachedFrom(model)]));
  // A delete in a parent reaches more tables than one in its child, unless they form a cycle. So this sorts
  // parents first.
  const ordered = [...reachable].toSorted(([, a], [, b]) => b.size - a.size);
  const done = new Set<Model>();
  for (const [model, reached] of ordered) {
    if (done.has(model)) continue;
    const circle = [...reached].filter((other) => reachable.get(other)?.has(model));
    logCycle(cascadeLog, circle);
    for (const member of circle) done.add(member);
    for (const relation of circle.flatMap(cascadesOf)) {
      if (!circle.includes(relation.child)) logChildren(cascadeLog, relation, "DELETE", { event: "DELETE" });
    }
  }
  const cleared = [...reachable.keys()]
    .flatMap((model) => model.referencedBy)
    .filter(({ key }) => key.onDelete.startsWith("set"));
  return cleared.flatMap((relation) => {
    const { child, key } = relation;
    const newValues = new Map(key.fields.map((name) => [requireField(child.table, name), "null"]));
    logChildren(cascadeLog, relation, "DELETE", { event: "UPDATE", newValues });
    return [child, ...logFollowers(cascadeLog, child, newValues, [relation])];
  });
}
