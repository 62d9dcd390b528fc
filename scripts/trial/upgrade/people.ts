import { CommandError } from "../../../cli/errors.ts";
import { Client } from "../client.ts";
import type { Server } from "../server.ts";

/** The callers of a trial. All but the visitor hold what the released version gave them. */
export type People = Record<"admin" | "author" | "token" | "readOnlyToken" | "visitor", Client>;

async function createToken(owner: Client, fields: Record<string, string>): Promise<Client> {
  const page = await (await owner.send("POST", "/admin/_/account", new URLSearchParams(fields))).text();
  const token = /class="ledge-secret">([^<]+)/.exec(page)?.[1];
  if (!token) throw new CommandError("The account page showed no new token.");
  return new Client(owner.origin, { authorization: `Bearer ${token}` });
}

export async function signInPeople(server: Server): Promise<People> {
  const admin = await server.signIn("admin@example.com");
  const author = await server.signIn("author@example.com");
  return {
    admin,
    author,
    token: await createToken(admin, { tokenName: "Till", days: "30" }),
    readOnlyToken: await createToken(author, { tokenName: "Display", readOnly: "true" }),
    visitor: new Client(server.origin),
  };
}

/** The same people with the same cookies and tokens, at another server. */
export function movePeople({ admin, author, token, readOnlyToken, visitor }: People, origin: string): People {
  const move = ({ credentials }: Client): Client => new Client(origin, credentials);
  return {
    admin: move(admin),
    author: move(author),
    token: move(token),
    readOnlyToken: move(readOnlyToken),
    visitor: move(visitor),
  };
}
