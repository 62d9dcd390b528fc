import { inject } from "vitest";
import { newUser, unique } from "./data.ts";
import { cookieOf } from "./people.ts";

export const FILES = "/admin/_/files";

export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

/** Someone new, with the means to fill their library through the API. */
export async function newLibrary(role = "reader") {
  const user = await newUser(role);
  const cookie = await cookieOf(user.who);
  async function post(path: string, body: BodyInit, headers = {}) {
    const response = await fetch(`${inject("app").origin}/api/v1/${path}`, {
      method: "POST",
      body,
      headers: { cookie, ...headers },
    });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return ((await response.json()) as { data: { id: string; result: { id: string } } }).data;
  }
  const postJson = (path: string, values: object) =>
    post(path, JSON.stringify(values), { "content-type": "application/json" });
  const file = async (name: string, folder = "", body: BodyInit = name) =>
    (await post(`_files?${new URLSearchParams({ name, folder })}`, body)).id;
  const folder = async (name: string, folderId?: string) =>
    (await postJson("_actions/createFolder", { name, folderId })).result.id;

  /** A folder of its own for one test. A name that ends in a slash is a folder. */
  async function fill(...contents: string[]) {
    const name = unique("Folder");
    const id = await folder(name);
    const ids = await Promise.all(
      contents.map((one) => (one.endsWith("/") ? folder(one.slice(0, -1), id) : file(one, id))),
    );
    return { id, name, ids, path: `${FILES}/${id}` };
  }
  return { ...user, file, folder, fill, postJson };
}

export type Library = Awaited<ReturnType<typeof newLibrary>>;
