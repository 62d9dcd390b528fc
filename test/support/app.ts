import worker from "../../build/server/index.js";
import { addUser, clientOf, signedIn } from "./client.ts";

export { worker };

/** A signed-in client for each of the blog's people, and one that is signed out. */
export async function cast() {
  const roles = { admin: "admin", editor: "editor", author: "author", author2: "author", reader: "reader" };
  const people = { visitor: clientOf(worker) };
  for (const [name, role] of Object.entries(roles))
    people[name] = await signedIn(worker, await addUser(name, role));
  return people;
}
