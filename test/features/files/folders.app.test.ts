import { beforeAll, beforeEach, expect, test } from "vitest";
import { cast, worker } from "../../support/app.ts";
import { resetBlog } from "../../support/blog.ts";
import { costOf, signedIn, sql } from "../../support/client.ts";
import { png, upload } from "../../support/files.ts";

let as, me, a, b, photo;

const act = (name, input) => me.post(`_actions/${name}`, input);
const makeFolder = async (name, folderId) => (await act("createFolder", { name, folderId })).data.result.id;

/** Every path, with "!" after what is in the trash. */
async function tree() {
  const rows =
    await sql(`with recursive t (id, path) as (select id, name || iif(trashed_at, '!', '') from ledge_files where folder_id is null
    union all select f.id, path || '/' || name || iif(trashed_at, '!', '') from ledge_files f join t on f.folder_id = t.id) select path from t order by 1`);
  return rows.map(({ path }) => path);
}

beforeAll(async () => {
  as = await cast();
  // Any use of R2 would throw.
  me = await signedIn(worker, as.author.user, {
    vars: { FILES: { createMultipartUpload: () => Promise.reject(new Error("R2 was used")) } },
  });
});
beforeEach(async () => {
  await resetBlog(as);
  await sql("delete from ledge_files");
  a = await makeFolder("A");
  b = await makeFolder("B", a);
  photo = (await upload(as.author, "photo.png", png(), `&folder=${b}`)).data.id;
});

test("creating, renaming, copying and moving give a clash a suffix, and never touch R2", async () => {
  await act("renameFile", { key: await makeFolder("C"), name: "A" });
  await act("copyFiles", { keys: [photo], folderId: b });
  const [copy] = (await act("copyFiles", { keys: [b, photo] })).data.result.keys;
  await act("moveFiles", { keys: [copy], folderId: a });
  await act("renameFile", { key: photo, name: "photo.png" });
  expect(await tree()).toEqual([
    "A",
    "A (2)",
    "A/B",
    "A/B (2)",
    "A/B (2)/photo (2).png",
    "A/B (2)/photo.png",
    "A/B/photo (2).png",
    "A/B/photo.png",
  ]);
  expect((await act("renameFile", { key: photo, name: "a/b" })).json.errors).toHaveProperty("name");
});

test("a folder cannot move into itself, by any path or race, nor into a file or another's folder", async () => {
  const theirs = (await as.reader.post("_actions/createFolder", { name: "Theirs" })).data.result.id;
  await as.reader.post("ledge_file_shares", { fileId: theirs, email: "author@example.com" });
  const before = await tree();
  for (const folderId of [a, b]) {
    expect((await act("moveFiles", { keys: [a], folderId })).json.detail).toBe(
      "A folder cannot move into itself.",
    );
    expect((await me.patch(`ledge_files/${a}`, { folderId })).status).toBe(422);
  }
  for (const folderId of [photo, theirs])
    expect((await act("createFolder", { name: "X", folderId })).status).toBe(422);
  expect(await tree()).toEqual(before);

  const c = await makeFolder("C");
  const raced = await Promise.all([
    act("moveFiles", { keys: [a], folderId: c }),
    act("moveFiles", { keys: [c], folderId: b }),
  ]);
  expect([raced.filter(({ status }) => status === 200).length, (await tree()).length]).toEqual([1, 5]);
});

test("a folder takes its contents to the trash and brings them back, but not what went before it", async () => {
  const earlier = await makeFolder("Earlier", a);
  await act("trashFiles", { keys: [earlier] });
  await act("trashFiles", { keys: [a] });
  expect(await tree()).toEqual(["A!", "A!/B!", "A!/B!/photo.png!", "A!/Earlier!"]);
  expect((await act("createFolder", { name: "X", folderId: b })).status).toBe(422);
  await makeFolder("A");
  await act("restoreFiles", { keys: [a] });
  expect(await tree()).toEqual(["A", "A (2)", "A (2)/B", "A (2)/B/photo.png", "A (2)/Earlier!"]);
});

test("a file whose folder is in the trash is restored to the top, and only the trash can be purged", async () => {
  expect((await act("purgeFiles", { keys: [a] })).status).toBe(409);
  await act("trashFiles", { keys: [a] });
  await act("restoreFiles", { keys: [photo] });
  await act("purgeFiles", { keys: [a] });
  expect(await tree()).toEqual(["photo.png"]);
});

test("deleting a file that is in use says where, as far as the owner may know", async () => {
  await as.author.patch("posts/2", { coverId: photo });
  expect((await act("trashFiles", { keys: [a] })).json).toMatchObject({
    status: 409,
    detail: "“photo.png” is in use as the cover of the post “My draft”. Remove it there first.",
  });
  expect((await me.delete(`ledge_files/${photo}`)).json.detail).toContain("in use as the cover");
  await as.editor.patch("posts/3", { coverId: photo });
  await as.author.patch("posts/2", { coverId: null });
  expect((await act("trashFiles", { keys: [photo] })).json.detail).toContain("a record that you may not see");
});

test("attaching and deleting at once never leaves a cover in the trash", async () => {
  const raced = await Promise.all([
    act("trashFiles", { keys: [photo] }),
    as.author.patch("posts/2", { coverId: photo }),
  ]);
  expect(raced.filter(({ status }) => status === 200)).toHaveLength(1);
});

test("a folder of 10,000 files is listed by its index, and copied, trashed and purged in a few statements", async () => {
  const admin = as.admin;
  const big = (await admin.post("_actions/createFolder", { name: "Big" })).data.result.id;
  await sql(
    `with recursive n (i) as (select 1 union all select i + 1 from n where i < 10000)
     insert into ledge_files (id, name, folder_id, owner_id, object_key, size, created_at)
     select printf('00000000-0000-4000-8000-%012d', i), 'File ' || i, ?, ?, object_key, 1, 1 from n, ledge_files where id = ?`,
    big,
    admin.user.id,
    photo,
  );
  expect(costOf(await admin.get(`ledge_files?filter[folderId]=${big}`)).rows).toBeLessThan(500);
  const copied = await admin.post("_actions/copyFiles", { keys: [big] });
  const { keys } = copied.data.result;
  expect((await admin.get(`ledge_files?filter[folderId]=${keys[0]}&count=true`)).json.total).toBe(10_000);
  const answers = [
    copied,
    await admin.post("_actions/trashFiles", { keys }),
    await admin.post("_actions/purgeFiles", { keys }),
  ];
  expect(answers.map((answer) => [answer.status, costOf(answer).statements < 150])).toEqual([
    [200, true],
    [200, true],
    [200, true],
  ]);
});

test("purging a folder leaves what went to the trash by itself, and nothing in the trash can be moved", async () => {
  await me.delete(`ledge_files/${photo}`);
  await act("trashFiles", { keys: [a] });
  expect((await me.patch(`ledge_files/${b}`, { folderId: null })).status).toBe(403);
  await act("purgeFiles", { keys: [a] });
  expect(await tree()).toEqual(["photo.png!"]);
});

test("a restore and a purge at once never both succeed", async () => {
  await act("trashFiles", { keys: [a] });
  const [restored, purged] = await Promise.all([
    act("restoreFiles", { keys: [a] }),
    act("purgeFiles", { keys: [a] }),
  ]);
  expect([restored.status, purged.status].filter((status) => status === 200)).toHaveLength(1);
  expect(await tree()).toEqual(restored.status === 200 ? ["A", "A/B", "A/B/photo.png"] : []);
});
