// A plain, slow reading of the rules in random-histories.kit.test.ts, with no SQL and none of the kit's code.

class Refused extends Error {}

const RANK = { reader: 1, author: 2, editor: 3, admin: 4 };
const DOC_FIELDS = ["team", "title", "amount", "secret", "fileId"];

function need(condition) {
  if (!condition) throw new Refused();
}

export class ReferenceOffice {
  /** Rows by table and key, who shares which file, the highest keys, and the commits. All of it rolls back together. */
  state = { docs: new Map(), notes: new Map(), shares: new Set(), last: { docs: 0, notes: 0 }, commits: [] };

  constructor(fileOwners) {
    this.fileOwners = fileOwners;
  }

  /** Runs `work` as one commit. Returns whether it was accepted. */
  attempt(user, work, more = {}) {
    const saved = structuredClone(this.state);
    this.open = { actor: user.id, depth: 0, changes: [], ...more };
    try {
      work();
      if (this.open.changes.length > 0) this.state.commits.push(this.open);
      return true;
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      this.state = saved;
      return false;
    }
  }

  may(user, verb, table, row, field) {
    if (RANK[user.role] >= RANK.editor) return true;
    const doc = table === "docs" ? row : this.state.docs.get(row.docId);
    if (field === "secret" || !doc || user.teamId === null) return false;
    if (doc.team === user.teamId) return verb === "read" || user.role === "author";
    // Other teams see a document's title, and so its notes.
    return verb === "read" && (table === "notes" || field === undefined || field === "title");
  }

  mayReadFile(user, fileId) {
    const isAttached = [...this.state.docs.values()].some(
      (doc) => doc.fileId === fileId && this.may(user, "read", "docs", doc, "fileId"),
    );
    const isShared = this.state.shares.has(`${fileId} ${user.id}`);
    return user.role === "admin" || this.fileOwners[fileId] === user.id || isShared || isAttached;
  }

  mayRefer(user, field, value) {
    if (value === null || (field !== "fileId" && field !== "docId")) return true;
    if (field === "fileId") return this.mayReadFile(user, value);
    return this.state.docs.has(value) && this.may(user, "read", "docs", this.state.docs.get(value));
  }

  shown(user, table, row) {
    return Object.fromEntries(
      Object.entries(row).filter(([field]) => field === "id" || this.may(user, "read", table, row, field)),
    );
  }

  readable(user, table) {
    const rows = [...this.state[table].values()].toSorted((a, b) => a.id - b.id);
    return rows.filter((row) => this.may(user, "read", table, row));
  }

  write(table, id, after, more = {}) {
    const before = this.state[table].get(id) ?? null;
    if (JSON.stringify(before) === JSON.stringify(after)) return;
    if (after) this.state[table].set(id, after);
    else this.state[table].delete(id);
    this.open.changes.push({ table, id, before, after, ...more });
  }

  judge(user, verb, table, row, fields = []) {
    need([undefined, ...fields].every((field) => this.may(user, verb, table, row, field)));
  }

  create(user, table, values, verb = "create") {
    const blank = table === "docs" ? Object.fromEntries(DOC_FIELDS.map((field) => [field, null])) : {};
    const row = { id: ++this.state.last[table], ...blank, ...values };
    need(Object.entries(values).every(([field, value]) => this.mayRefer(user, field, value)));
    if (verb) this.judge(user, verb, table, row, Object.keys(values));
    this.write(table, row.id, row, { verb });
  }

  existing(user, table, id) {
    const row = this.state[table].get(id);
    need(row && this.may(user, "read", table, row));
    return row;
  }

  update(user, id, values, verb = "update", added = 0) {
    const before = this.existing(user, "docs", id);
    const after = { ...before, ...values };
    for (const row of verb === "update" ? [before, after] : [before])
      this.judge(user, verb, "docs", row, Object.keys(values));
    need(after.fileId === before.fileId || this.mayRefer(user, "fileId", after.fileId));
    this.write("docs", id, after, { verb, added });
  }

  delete(user, table, id) {
    this.judge(user, "delete", table, this.existing(user, table, id));
    for (const note of table === "docs" ? this.notesOf(id) : [])
      this.write("notes", note.id, null, { verb: null });
    this.write(table, id, null, { verb: "delete" });
  }

  notesOf(docId) {
    return [...this.state.notes.values()].filter((note) => note.docId === docId);
  }

  /** Whether the user once gave this row that reference themselves. */
  gave(user, { table, id, before: row }, field) {
    return this.state.commits
      .filter(({ actor, depth }) => actor === user.id && depth === 0)
      .flatMap(({ changes }) => changes)
      .some(
        (one) =>
          one.table === table &&
          one.id === id &&
          one.after?.[field] === row[field] &&
          one.before?.[field] !== row[field],
      );
  }

  undo(user, index) {
    const commit = this.state.commits[index];
    need(!commit.isUndone && (commit.actor === user.id || user.role === "admin"));
    Object.assign(this.open, { depth: commit.depth + 1, actionRow: commit.actionRow });
    const isRedo = this.open.depth % 2 === 0;
    const judgeAction = () => {
      if (commit.actionRow && user.role !== "admin")
        this.judge(user, "pay", "docs", this.existing(user, "docs", commit.actionRow));
    };
    if (isRedo) judgeAction();
    for (const change of commit.changes.filter(({ after }) => !after)) {
      const { fileId = null, docId = null } = change.before;
      need(this.mayRefer(user, "fileId", fileId) || !this.gave(user, change, "fileId"));
      need(
        !this.state.docs.has(docId) ||
          this.mayRefer(user, "docId", docId) ||
          !this.gave(user, change, "docId"),
      );
    }
    for (const change of commit.changes.toReversed()) this.revert(user, change, isRedo);
    if (!isRedo) judgeAction();
    commit.isUndone = true;
  }

  revert(user, { table, id, before, after, verb, added }, isRedo) {
    const now = this.state[table].get(id);
    const judge = (row, fields) =>
      verb && user.role !== "admin" && this.judge(user, verb, table, row, fields);
    if (!after) {
      need(table === "docs" || this.state.docs.has(before.docId));
      this.write(table, id, before, { verb });
      return judge(before);
    }
    need(now);
    if (!before) {
      need(
        JSON.stringify(now) === JSON.stringify(after) && (table === "notes" || this.notesOf(id).length === 0),
      );
      judge(now);
      return this.write(table, id, null, { verb });
    }
    const fields = DOC_FIELDS.filter((field) => before[field] !== after[field]);
    const result = { ...now };
    for (const field of fields) {
      const isSum = added && field === "amount" && now.amount !== null;
      need(isSum || now[field] === after[field]);
      result[field] = now[field] === after[field] ? before[field] : now.amount - added;
      need(this.mayRefer(user, field, result[field]));
    }
    need(this.may(user, "read", table, now));
    for (const row of verb === "update" ? [now, result] : [isRedo ? now : result]) judge(row, fields);
    return this.write(table, id, result, { verb, added: -added });
  }
}
