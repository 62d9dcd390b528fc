import { beforeAll, expect, test } from "vitest";
import { hasFlag, hasScope, notify, requireFlag } from "#ledge/audience/server";
import { op } from "#ledge/data";
import * as audience from "../../../app/ledge/features/user-context/models.ts";
import { addUser, clientOf, signedIn, sql } from "../../support/client.ts";
import worker from "../../support/kit-worker.ts";
import { createTables, databaseOf, refusalOf } from "../../support/kit.ts";
import * as served from "../../support/served-models.ts";
import { gist, listening } from "../../support/socket.ts";

const as = { visitor: clientOf(worker) };
const teams = {};
const contextOf = async (name) => (await as[name].get("_context")).data;
const dbOf = (name) => databaseOf({ ...served, ...audience }, as[name].user);

beforeAll(async () => {
  await createTables(served);
  as.admin = await signedIn(worker, await addUser("admin", "admin"));
  for (const name of ["north", "south"]) {
    teams[name] = (await as.admin.post("ledge_teams", { name })).data.id;
    as[name] = await signedIn(
      worker,
      await addUser(name, name === "north" ? "reader" : "editor", { teamId: teams[name] }),
    );
    await as.admin.post("budgets", { teamId: teams[name], amount: 1 });
  }
});

test("a scope opens a grant for its team or globally, until it is disabled", async () => {
  const seen = async () => {
    const { status, data } = await as.north.get("budgets");
    return (
      data?.map(({ teamId, _can }) => [teamId === teams.north ? "north" : "south", _can.delete]) ?? status
    );
  };
  expect(await seen()).toBe(404);
  const given = { name: "budgets", userId: as.north.user.id, teamId: teams.south };
  expect((await as.north.post("ledge_scopes", given)).status).toBe(403);
  const { _key } = (await as.admin.post("ledge_scopes", given)).data;
  expect(await seen()).toEqual([["south", false]]);
  expect((await as.north.patch("budgets/2", { teamId: teams.north })).status).toBe(403);
  expect((await contextOf("north")).userScopes).toEqual([{ name: "budgets", teamId: teams.south }]);

  const socket = await listening(as.north, "budgets");
  await as.admin.patch(`ledge_scopes/${_key}`, { teamId: null });
  expect(await seen()).toEqual([
    ["north", true],
    ["south", true],
  ]);
  await as.admin.patch(`ledge_scopes/${_key}`, { disabled: true });
  await as.admin.patch("budgets/1", { amount: 2 });
  expect(await seen()).toBe(404);
  expect(gist(await socket.heard())).toEqual(["reload budgets", "reload budgets"]);
});

test("hasScope takes one scope or a list, for one's own team unless another is named", () => {
  const scopes = [
    { name: "a", teamId: null },
    { name: "b", teamId: "own" },
    { name: "c", teamId: "other" },
  ];
  const holds = (...args) => hasScope({ user: { teamId: "own", scopes } }, ...args);
  expect([
    holds("a"),
    holds("b"),
    holds("c"),
    holds("c", { team: "other" }),
    holds("b", { team: null }),
  ]).toEqual([true, true, false, true, false]);
  expect([holds(["a", "c"]), holds(["a", "c"], { all: true }), holds(["a", "b"], { all: true })]).toEqual([
    true,
    false,
    true,
  ]);
  expect(hasScope({ user: null }, "a")).toBe(false);
});

test("a flag is on for everyone, a role and those above, a team or a user", async () => {
  const rows = {
    all: {},
    editors: { role: "editor" },
    north: { teamId: teams.north },
    mine: { userId: as.south.user.id },
    off: { enabled: false },
  };
  for (const [name, values] of Object.entries(rows)) await as.admin.post("ledge_flags", { name, ...values });
  const expected = { visitor: ["all"], north: ["all", "north"], south: ["all", "editors", "mine"] };
  for (const [name, flags] of Object.entries(expected)) {
    expect((await contextOf(name)).flags.toSorted()).toEqual(flags);
    expect((await as[name].get("ledge_flags")).data.map((flag) => flag.name)).toEqual(flags);
  }
  expect((await contextOf("admin")).flags.toSorted()).toEqual(["all", "editors"]);
  expect(await hasFlag({ db: dbOf("north") }, "north")).toBe(true);
  expect(await refusalOf(requireFlag({ db: dbOf("south") }, "north"))).toMatchObject({ status: 404 });
  expect(
    (await as.admin.post("ledge_flags", { name: "both", role: "editor", teamId: teams.north })).status,
  ).toBe(422);
});

test("notifications reach a user, a team or everyone, and each person reads their own", async () => {
  await dbOf("north").commit([
    notify({ to: { userId: as.south.user.id }, title: "To one" }),
    notify({ to: { teamId: teams.north }, title: "To a team" }),
    notify({ to: "everyone", title: "To all".padEnd(400, "!") }),
  ]);
  const titles = async (name) =>
    (await contextOf(name)).notifications.map(
      ({ title, read }) => `${title.replace(/!+…/, "")}${read ? " (read)" : ""}`,
    );
  expect([await titles("visitor"), await titles("admin")]).toEqual([[], ["To all"]]);
  const [{ id }] = (await contextOf("north")).notifications;
  const racing = await Promise.all(
    [1, 2].map(() => as.north.post("_notifications/read", { ids: [id, id - 2] })),
  );
  expect(racing.map(({ status }) => status)).toEqual([204, 204]);
  expect([await titles("north"), await titles("south")]).toEqual([
    ["To all (read)", "To a team"],
    ["To all", "To one"],
  ]);
  expect((await as.north.get("ledge_commits")).data).toEqual([]);
  expect((await as.north.post("ledge_notifications", { title: "Spam" })).status).toBe(403);
  expect(
    (await as.admin.post("ledge_notifications", { title: "Link", href: "javascript:alert(1)" })).status,
  ).toBe(422);
  expect(() => notify({ to: { userId: "" }, title: "To nobody" })).toThrow("needs a userId");
});

test("a notification goes with its commit, and stays when that is undone", async () => {
  const db = dbOf("north");
  const notice = (title) => notify({ to: "everyone", title });
  await refusalOf(
    db.commit([notice("Refused"), op.create("memos", { title: "Theirs", ownerId: as.south.user.id })]),
  );
  const { commit } = await db.commit([notice("Held"), op.create("memos", { title: "Mine" })]);
  await as.south.post("_notifications/read", {});
  await db.undo(commit);
  expect(await sql("select title from ledge_notifications where title in ('Refused', 'Held')")).toEqual([
    { title: "Held" },
  ]);
  expect(await sql("select table_name, size, undone from ledge_commits where id = ?", commit)).toEqual([
    { table_name: "memos", size: 1, undone: 1 },
  ]);
});

test("a preference comes with the context, and its owner's other tabs are told", async () => {
  const [own, other] = [await listening(as.north, "_preferences"), await listening(as.south, "_preferences")];
  for (const key of ["density", "list.memos"])
    await as.north.send("PUT", `/api/v1/_preferences/${key}`, '{"value":{"rows":2}}');
  expect((await contextOf("north")).userPreferences).toEqual({ density: { rows: 2 } });
  expect([gist(await own.heard()), await other.heard()]).toEqual([["reload _preferences"], []]);
});
