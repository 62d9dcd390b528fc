import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { CommandError } from "../../cli/errors.ts";
import { Client } from "./client.ts";
import { freePort, hostEnv } from "./host.ts";

/** Long enough for the install that the first `npm start` does. Only a failing trial waits this long. */
const PATIENCE_MS = 600_000;

/** An app's `npm start`, while it runs. */
export interface Server {
  origin: string;
  /** Asks until the answer is truthy. `what` completes "Gave up waiting for". */
  waitFor<Found>(what: string, look: () => Found | Promise<Found>): Promise<NonNullable<Found>>;
  /** All that it has printed so far, mail included. */
  printed(): string;
  /** Signs in through the link that it prints. */
  signIn(email: string): Promise<Client>;
}

async function signIn(server: Server, email: string): Promise<Client> {
  const visitor = new Client(server.origin);
  const from = server.printed().length;
  await visitor.send("POST", "/login", new URLSearchParams({ email }));
  const link = await server.waitFor(
    `the sign-in link of ${email}`,
    () => /http\S+\/login\/confirm\S+(?=\s)/.exec(server.printed().slice(from))?.[0],
  );
  const { headers } = await visitor.send("POST", link, new URL(link).searchParams, 303);
  const cookie = headers
    .getSetCookie()
    .map((line) => line.split(";")[0])
    .join("; ");
  if (!cookie) throw new CommandError("The printed link set no cookie.");
  return new Client(server.origin, { cookie });
}

/** Runs `npm start` or `npm run preview` in an app, on a free port, and stops it after `use`. */
export async function withServer<Result>(
  root: string,
  use: (server: Server) => Promise<Result>,
  script: "start" | "preview" = "start",
): Promise<Result> {
  const port = await freePort();
  const env = { ...hostEnv, PORT: String(port) };
  const child = spawn("npm", ["run", script], { cwd: root, env, stdio: ["ignore", "pipe", "pipe"] });
  // The pipes close once the server itself has gone, and not only npm.
  const closed = once(child, "close");
  let printed = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => (printed += text));

  const server: Server = {
    origin: `http://localhost:${port}`,
    printed: () => printed,
    signIn: (email) => signIn(server, email),
    async waitFor(what, look) {
      for (const start = Date.now(); child.exitCode === null && Date.now() - start < PATIENCE_MS;) {
        const found = await look();
        if (found) return found;
        await sleep(200);
      }
      throw new CommandError(`Gave up waiting for ${what}.`);
    },
  };

  try {
    await server.waitFor(`\`npm run ${script}\` to serve`, () =>
      printed.includes(`is running at ${server.origin}`),
    );
    return await use(server);
  } catch (error) {
    console.error(printed);
    throw error;
  } finally {
    child.kill();
    await closed;
  }
}
